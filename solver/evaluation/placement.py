"""`keep_together` and `category_order`, checked on a plan's positions or on any that would do."""

from collections.abc import Iterator
from itertools import groupby, islice, pairwise

import numpy as np

from solver.evaluation.proposal import Violation
from solver.reporting.positions import patches_in, positions_of
from solver.runtime.arrays import Floats
from solver.runtime.errors import MOST_FAULTS
from solver.runtime.phrases import listed
from solver.table.display import rules_of
from solver.table.instance import Decisions, Instance
from solver.table.patches import UndecidedError

_ORDER_STEPS = 500_000

_Spans = dict[int, list[tuple[float, float]]]
"""A category's runs on each shelf, from left edge to right."""


def placement_of(
    instance: Instance, plan: Decisions, given: list[float] | None
) -> tuple[Floats, list[Violation]]:
    """Each item's position, and the rules that no placement, or the `given` one, keeps."""
    if given is not None:
        return np.array(given), list(islice(_judged(instance, plan, given), MOST_FAULTS))
    rules = rules_of(instance)
    if not len(rules.rank):
        return positions_of(instance, plan), []
    patches = patches_in(instance, plan)
    names = dict(zip(rules.patch.tolist(), instance.catalogue.categories, strict=True))
    broken = [
        _scattered(instance, names[patch], list(patches.runs[patch]))
        for patch in patches.scattered()[:MOST_FAULTS]
    ]
    within = " in this category_order" if instance.problem.category_order else ""
    try:
        if (order := patches.find_order(_ORDER_STEPS)) is not None:
            return positions_of(instance, plan, order), []
        message = f"However the categories are placed{within}, some run misses the one above it."
    except UndecidedError:
        message = "No way was found to place the categories in patches. Give each item's position."
    return positions_of(instance, plan), broken or [_apart(message)]


def _judged(instance: Instance, plan: Decisions, given: list[float]) -> Iterator[Violation]:
    fixture, categories = instance.fixture, instance.catalogue.categories
    widths = (plan.facings * fixture.facing_ticks / fixture.scale).tolist()
    stocked = np.flatnonzero(plan.facings).tolist()
    stocked.sort(key=lambda item: (plan.shelves[item], given[item]))
    spans: dict[str, _Spans] = {}
    for shelf, group in groupby(stocked, lambda item: int(plan.shelves[item])):
        items, end = list(group), 0.0
        for item in items:
            left, right = given[item], given[item] + widths[item]
            noise = 1e-12 * right
            if left < end - noise or right > fixture.shelves[shelf].width + noise:
                yield _misplaced(
                    instance,
                    item,
                    left,
                    "overlaps its neighbour" if left < end - noise else "passes the shelf's end",
                )
            if name := categories[item]:
                runs = spans.setdefault(name, {}).setdefault(shelf, [])
                start = runs.pop()[0] if runs and left <= runs[-1][1] + noise else left
                runs.append((start, right))
            end = max(end, right)
        yield from _out_of_order(instance, shelf, [categories[item] for item in items])
    for name, runs_by_shelf in spans.items() if instance.problem.keep_together else ():
        yield from _broken_patch(instance, name, runs_by_shelf)


def _misplaced(instance: Instance, item: int, left: float, cause: str) -> Violation:
    name = instance.catalogue.ids[item]
    message = (
        f"Item {name!r}: at position {left:.12g} it {cause}. Leave the positions out to have them "
        "worked out."
    )
    return Violation(code="position", message=message, item=name)


def _out_of_order(instance: Instance, shelf: int, names: list[str | None]) -> Iterator[Violation]:
    places = {name: place for place, name in enumerate(instance.problem.category_order or ())}
    for left, right in pairwise(name for name in names if name and name in places):
        if places[left] > places[right]:
            where = instance.fixture.name_of(shelf)
            message = f"On {where}, {left!r} is left of {right!r}, against category_order."
            yield Violation(code="category_order", message=message)


def _broken_patch(instance: Instance, name: str, spans: _Spans) -> Iterator[Violation]:
    if max(spans) - min(spans) >= len(spans):
        yield _scattered(instance, name, list(spans))
    for shelf, runs in spans.items():
        where, above = instance.fixture.name_of(shelf), spans.get(shelf - 1, [])
        if len(runs) > 1:
            yield _apart(f"The category {name!r} has {len(runs)} separate runs on {where}.")
        elif len(above) == 1:
            (left, right), (upper_left, upper_right) = runs[0], above[0]
            if min(right, upper_right) - max(left, upper_left) <= 1e-15 * right:
                yield _apart(f"The run of {name!r} on {where} does not overlap the one above it.")


def _scattered(instance: Instance, name: str | None, shelves: list[int]) -> Violation:
    names = listed([repr(instance.fixture.shelves[shelf].id) for shelf in shelves])
    return _apart(f"The category {name!r} stands on {names}, which are not all neighbours.")


def _apart(message: str) -> Violation:
    return Violation(code="keep_together", message=message)
