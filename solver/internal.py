"""What `app` needs beyond the public names. No release promises any of it to anyone else."""

from solver.demand.calibration.report import calibrated
from solver.demand.forecasting.report import forecast_of
from solver.demand.history import (
    CodedColumn,
    Sales,
    SalesRows,
    history_refusal,
    last_day_before_strays,
    sales_of,
)
from solver.demand.notes import about_items
from solver.demand.prices import usual_prices
from solver.ordering.replay.replaying import check_backtest
from solver.ordering.simulation.simulating import days_to_simulate
from solver.ordering.today.ordering import check_order_size, order_sheet
from solver.ordering.today.words import chance, day_name, money, roughly, units
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.budget import CANCELLED
from solver.runtime.compiled import formula, kernel, on_compile
from solver.runtime.errors import MOST_FAULTS
from solver.runtime.kernel_cache import NotCachedError, cache_folder, only_cached
from solver.runtime.oversight import claim_memory, current_overseer, overseen_by
from solver.runtime.phrases import counted, key_of, listed, shown
from solver.schema.calibration import CalibratedItem, Estimate, Estimates, Evidence
from solver.schema.catalogue import REQUIRED, duplicate_ids
from solver.schema.fields import LARGEST, MONEY_A_DAY, Id, Input, about
from solver.schema.forecast import DayForecast, ForecastOptions, ItemForecast
from solver.schema.limits import check_count
from solver.schema.order_sheet import ShelfLot, SupplierOrder
from solver.schema.orders import OrderOptions
from solver.schema.plan import ShelfMove, ShelfUse
from solver.schema.problem import (
    IMMEDIATE_ALGORITHMS,
    JOB_SECONDS,
    Algorithm,
    catalogue_for,
    time_limit_of,
)
from solver.schema.simulation import Figures, ParBasis, Played, Replayed, ReplayedDay
from solver.schema.stopping import until_first_fault
from solver.schema.suppliers import MOST_SUPPLIERS, Shop, Supplier, Suppliers
from solver.schema.supply import MOST_LOTS, WEEKDAYS
from solver.schema.validation import faults_of, validated
from solver.solving import solve_in_columns
from solver.warmup import warm_up

__all__ = [
    "CANCELLED",
    "IMMEDIATE_ALGORITHMS",
    "JOB_SECONDS",
    "LARGEST",
    "MONEY_A_DAY",
    "MOST_FAULTS",
    "MOST_LOTS",
    "MOST_SUPPLIERS",
    "REQUIRED",
    "WEEKDAYS",
    "Algorithm",
    "CalibratedItem",
    "CodedColumn",
    "DayForecast",
    "Estimate",
    "Estimates",
    "Evidence",
    "Figures",
    "Flags",
    "Floats",
    "ForecastOptions",
    "Id",
    "Input",
    "Ints",
    "ItemForecast",
    "NotCachedError",
    "OrderOptions",
    "ParBasis",
    "Played",
    "Replayed",
    "ReplayedDay",
    "Sales",
    "SalesRows",
    "ShelfLot",
    "ShelfMove",
    "ShelfUse",
    "Shop",
    "Supplier",
    "SupplierOrder",
    "Suppliers",
    "about",
    "about_items",
    "cache_folder",
    "calibrated",
    "catalogue_for",
    "chance",
    "check_backtest",
    "check_count",
    "check_order_size",
    "claim_memory",
    "counted",
    "current_overseer",
    "day_name",
    "days_to_simulate",
    "duplicate_ids",
    "faults_of",
    "forecast_of",
    "formula",
    "history_refusal",
    "kernel",
    "key_of",
    "last_day_before_strays",
    "listed",
    "money",
    "on_compile",
    "only_cached",
    "order_sheet",
    "overseen_by",
    "roughly",
    "sales_of",
    "shown",
    "solve_in_columns",
    "time_limit_of",
    "units",
    "until_first_fault",
    "usual_prices",
    "validated",
    "warm_up",
]
