"""Runs every kernel once, so that no request has to wait for the compiler."""

import math
from datetime import date
from typing import get_args

from solver.allocation.display.packing import packing_bound
from solver.allocation.shelves.layout import layout_of
from solver.allocation.shelves.prices import find_prices
from solver.charts.tracing import curves
from solver.demand.forecasting.report import forecast
from solver.evaluation.evaluate import evaluate
from solver.ordering.replay.replaying import backtest
from solver.ordering.simulation.simulating import simulate
from solver.ordering.today.ordering import order
from solver.runtime.budget import Budget
from solver.schema.item import Item, ItemDefaults
from solver.schema.limits import Limits
from solver.schema.problem import Algorithm, Problem, Shelf
from solver.solving import solve
from solver.table.instance import instance_of
from solver.table.profits import build_table

_DEFAULTS = ItemDefaults(
    facing_width=1, unit_cost=1, order_cost=5, daily_sales=10, shelf_life=5, max_facings=4
)


def warm_up() -> None:
    """Compile each kernel, or load it from the cache."""
    _warm_plans()
    _warm_real_days()


def _warm_plans() -> None:
    shared = {
        "items": [Item(id=f"item-{price}", price=price) for price in range(2, 7)],
        "defaults": _DEFAULTS,
        "iterations": 2,
    }
    for algorithm in get_args(Algorithm):
        problem = Problem.model_validate(shared | {"shelf_width": 12, "algorithm": algorithm})
        plan = solve(problem)
    evaluate(problem, plan.items)
    curves(problem, widths=False)
    shelves = [Shelf(id="low", width=6), Shelf(id="high", width=6, demand_factor=1.2)]
    solve(Problem.model_validate(shared | {"shelves": shelves}))
    today = _DEFAULTS.model_copy(update={"current_facings": 1, "category": "all"})
    rules = {"shelves": shelves, "defaults": today, "keep_together": True, "max_gap": 0.05}
    solve(ruled := Problem.model_validate(shared | rules))
    # A solve that came this far would go on to load HiGHS.
    instance, budget = instance_of(ruled, Limits()), Budget(60)
    table = build_table(instance, budget)
    layout = layout_of(table, instance.fixture.capacities, None)
    packing_bound(layout, find_prices(layout, table.owner, budget), math.inf, budget)


def _warm_real_days() -> None:
    history = {
        "date": [date(2025, 1, day) for day in range(1, 29)] * 2,
        "id": ["item-2"] * 28 + ["item-3"] * 28,
        "quantity": [9, 12, 10, 8] * 14,
        "delivered": [20, 0] * 28,
        "sold_out": [0, 1, 0, 0] * 14,
    }
    forecast({"history": history})
    days = [date.fromordinal(date(2024, 1, 1).toordinal() + day) for day in range(420)]
    years = {"date": days * 2, "id": [1] * 420 + [2] * 420, "quantity": [9, 12, 10, 8] * 210}
    forecast({"history": years, "special_dates": [days[9]]})
    item = Item(id="item-2", price=2)
    order({"items": [item], "defaults": _DEFAULTS, "history": history})
    supplied = item.model_copy(update={"supplier": "s", "stock": 0.0})
    order({"items": [supplied], "defaults": _DEFAULTS, "suppliers": [{"id": "s", "min_cases": 60}]})
    backtest({"items": [item], "defaults": _DEFAULTS, "history": history})
    simulate({"problem": Problem(items=(item,), defaults=_DEFAULTS, shelf_width=2), "days": 14})
