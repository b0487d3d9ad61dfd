"""Runs every kernel once, so that no request has to wait for the compiler."""

from typing import get_args

from solver.charts.tracing import curves
from solver.evaluation.evaluate import evaluate
from solver.schema.item import Item, ItemDefaults
from solver.schema.problem import Algorithm, Problem, Shelf
from solver.solving import solve


def warm_up() -> None:
    shared = {
        "items": [Item(id=f"item-{price}", price=price) for price in range(2, 7)],
        "defaults": ItemDefaults(
            facing_width=1, unit_cost=1, order_cost=5, daily_sales=10, shelf_life=5, max_facings=4
        ),
        "iterations": 2,
    }
    for algorithm in get_args(Algorithm):
        problem = Problem.model_validate(shared | {"shelf_width": 12, "algorithm": algorithm})
        plan = solve(problem)
    evaluate(problem, plan.items)
    curves(problem, widths=False)
    shelves = [Shelf(id="low", width=6), Shelf(id="high", width=6, demand_factor=1.2)]
    solve(Problem.model_validate(shared | {"shelves": shelves}))
