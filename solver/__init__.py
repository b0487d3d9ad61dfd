"""Shelf space and orders for fresh produce. The names in `__all__` are the public interface."""

from solver.charts.shapes import Curves
from solver.charts.tracing import curves
from solver.demand.calibration.report import calibrate
from solver.demand.forecasting.report import forecast
from solver.evaluation.evaluate import evaluate
from solver.evaluation.proposal import Evaluation, ItemDecision
from solver.inventory.policy import Policy, proc_qr
from solver.ordering.replay.replaying import backtest
from solver.ordering.simulation.simulating import SimulationRequest, simulate
from solver.ordering.today.ordering import order
from solver.runtime.budget import Progress
from solver.runtime.errors import Fault, InfeasibleError, LimitError, NoPlanError, ProblemError
from solver.schema.calibration import Calibrated
from solver.schema.forecast import Forecast, ForecastRequest
from solver.schema.history import History
from solver.schema.item import Item, ItemDefaults
from solver.schema.limits import Limits
from solver.schema.order_sheet import OrderLine, OrderSheet
from solver.schema.orders import OrderItem, OrderRequest
from solver.schema.parameters import Parameters
from solver.schema.plan import ItemPlan, Plan, PlanWarning
from solver.schema.problem import Problem, Shelf
from solver.schema.simulation import Backtest, BacktestRequest, Simulation
from solver.solving import check, solve

__all__ = [
    "Backtest",
    "BacktestRequest",
    "Calibrated",
    "Curves",
    "Evaluation",
    "Fault",
    "Forecast",
    "ForecastRequest",
    "History",
    "InfeasibleError",
    "Item",
    "ItemDecision",
    "ItemDefaults",
    "ItemPlan",
    "LimitError",
    "Limits",
    "NoPlanError",
    "OrderItem",
    "OrderLine",
    "OrderRequest",
    "OrderSheet",
    "Parameters",
    "Plan",
    "PlanWarning",
    "Policy",
    "Problem",
    "ProblemError",
    "Progress",
    "Shelf",
    "Simulation",
    "SimulationRequest",
    "backtest",
    "calibrate",
    "check",
    "curves",
    "evaluate",
    "forecast",
    "order",
    "proc_qr",
    "simulate",
    "solve",
]
