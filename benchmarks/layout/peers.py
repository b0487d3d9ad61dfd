"""General solvers on the finished profit table. Only their own solving is timed.

Each runs in a process of its own, because OR-Tools brings a second copy of HiGHS.
"""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache

import numpy as np

from solver import Limits, Problem
from solver.runtime.arrays import Flags, Floats, Ints
from solver.runtime.budget import Budget
from solver.runtime.threads import CORES
from solver.table.instance import instance_of
from solver.table.profits import build_table

PEERS = ("HiGHS", "CP-SAT")


@dataclass(frozen=True)
class Model:
    """Choose one option for each owner."""

    owner: Ints
    shelf: Ints
    width: Ints
    changed: Flags
    value: Floats
    capacities: Ints
    max_changes: int | None


@dataclass(frozen=True)
class Answer:
    seconds: float
    profit: float
    proven: bool


def model_of(problem: Problem) -> Model:
    instance = instance_of(problem, Limits())
    table = build_table(instance, Budget(3600))
    _, width, value = table.options
    capacities = instance.fixture.capacities
    shelf = np.maximum(table.shelf, 0)
    return Model(table.owner, shelf, width, table.changed, value, capacities, problem.max_changes)


def ask(peer: str, model: Model, max_gap: float, time_limit: float) -> Answer:
    run = _highs if peer == "HiGHS" else _cp_sat
    return _process(peer).submit(run, model, max_gap, time_limit).result()


@cache
def _process(_peer: str) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def _rows(model: Model) -> list[tuple[Ints, Ints, int]]:
    """The capacity constraints: columns, coefficients, limit."""
    columns = [np.flatnonzero(model.shelf == shelf) for shelf in range(len(model.capacities))]
    rows = [
        (c, model.width[c], int(most)) for c, most in zip(columns, model.capacities, strict=True)
    ]
    if model.max_changes is not None:
        changed = np.flatnonzero(model.changed)
        rows.append((changed, np.ones(len(changed), np.int64), model.max_changes))
    return rows


def _groups(model: Model) -> list[Ints]:
    return np.split(np.arange(len(model.owner)), np.flatnonzero(np.diff(model.owner)) + 1)


def _highs(model: Model, max_gap: float, time_limit: float) -> Answer:
    import highspy

    highs, count = highspy.Highs(), len(model.value)
    options = {"output_flag": False, "threads": CORES, "time_limit": float(time_limit)}
    for name, value in (options | {"mip_rel_gap": max_gap}).items():
        highs.setOptionValue(name, value)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), -model.value)
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    for group in _groups(model):
        highs.addRow(1, 1, len(group), group, np.ones(len(group)))
    for columns, coefficients, most in _rows(model):
        shrink = max(coefficients.max(initial=0) / 1e6, 1)
        highs.addRow(-np.inf, most / shrink, len(columns), columns, coefficients / shrink)
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    taken = np.array(highs.getSolution().col_value) > 0.5
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Answer(seconds, float(model.value[taken].sum()), proven)


def _cp_sat(model: Model, max_gap: float, time_limit: float) -> Answer:
    from ortools.sat.python import cp_model

    program = cp_model.CpModel()
    taken = [program.new_bool_var("") for _ in model.value]
    for group in _groups(model):
        program.add_exactly_one(taken[option] for option in group)
    weighted = cp_model.LinearExpr.weighted_sum
    for columns, coefficients, most in _rows(model):
        program.add(weighted([taken[c] for c in columns], coefficients.tolist()) <= most)
    program.maximize(weighted(taken, np.rint(model.value * 1e7).astype(np.int64).tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = CORES
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.relative_gap_limit = max_gap
    started = time.perf_counter()
    status = solver.solve(program)
    seconds = time.perf_counter() - started
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(seconds, -np.inf, False)
    profit = float(model.value[[solver.boolean_value(each) for each in taken]].sum())
    return Answer(seconds, profit, status == cp_model.OPTIMAL)
