"""What `app` needs beyond the public names. No release promises any of it to anyone else."""

from solver.demand.calibration.report import calibrated
from solver.demand.calibration.warnings import about_items
from solver.demand.history import Sales, SalesRows, history_refusal
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.budget import CANCELLED
from solver.runtime.compiled import on_compile
from solver.runtime.errors import MOST_FAULTS
from solver.runtime.phrases import counted, key_of, listed, shown
from solver.schema.calibration import CalibratedItem, Estimate, Estimates, Evidence
from solver.schema.catalogue import REQUIRED, duplicate_ids
from solver.schema.fields import LARGEST, MONEY_A_DAY, Id, Input, about
from solver.schema.limits import check_count
from solver.schema.plan import ShelfUse
from solver.schema.problem import IMMEDIATE_ALGORITHMS, JOB_SECONDS, Algorithm, time_limit_of
from solver.schema.validation import faults_of, validated
from solver.warmup import warm_up

__all__ = [
    "CANCELLED",
    "IMMEDIATE_ALGORITHMS",
    "JOB_SECONDS",
    "LARGEST",
    "MONEY_A_DAY",
    "MOST_FAULTS",
    "REQUIRED",
    "Algorithm",
    "CalibratedItem",
    "Estimate",
    "Estimates",
    "Evidence",
    "Flags",
    "Floats",
    "Id",
    "Input",
    "Ints",
    "Sales",
    "SalesRows",
    "ShelfUse",
    "about",
    "about_items",
    "calibrated",
    "check_count",
    "counted",
    "duplicate_ids",
    "faults_of",
    "history_refusal",
    "key_of",
    "listed",
    "on_compile",
    "shown",
    "time_limit_of",
    "validated",
    "warm_up",
]
