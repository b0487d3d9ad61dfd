"""The sentences that the table, the workbook and the picture share."""

from collections.abc import Iterator
from typing import NamedTuple

from solver import ItemPlan, Plan
from solver.internal import ShelfMove, counted, listed

REAL_DAYS = "For what it earns on real days, run freshshelf simulate (or POST /simulate)."

_CENT = 0.005
_KEPT = {
    "keep_together": "categories together",
    "category_order": "their order",
    "min_fill": "every shelf filled",
}


class Step(NamedTuple):
    """One thing to do at the shelf. What comes off has no position."""

    shelf: str | None
    position: float | None
    item: ShelfMove | ItemPlan
    task: str


def rules_cost(plan: Plan) -> str | None:
    if (rules := plan.display_rules) is None:
        return None
    kept = [_KEPT[name] for name in rules.rules]
    costs = f"Keeping {listed(kept)} costs"
    if rules.cost_at_most < _CENT:
        return f"{costs} nothing."
    share = f" ({rules.cost / rules.profit_without:.2%})" if rules.profit_without > 0 else ""
    doubt = f", and {rules.cost_at_most:,.2f} at most" * (rules.cost_at_most - rules.cost >= _CENT)
    return f"{costs} {rules.cost:,.2f} a day{share}{doubt}."


def filling(plan: Plan) -> str | None:
    today = plan.current
    if today is None or not today.space_unused or today.gain_from_filling is None:
        return None
    empty = f"the width of {today.space_unused:g} that is empty today"
    if today.gain_from_filling < _CENT:
        return f"Just filling {empty} would gain nothing."
    return f"Of that, {today.gain_from_filling:,.2f} comes just from filling {empty}."


def steps_of(plan: Plan) -> list[Step]:
    """Shelf by shelf: what comes off, then every item from the left. A move is on both shelves.

    Items that do not change are listed too, since their order along the shelf today is not known.
    """
    # The display rules may regroup a shelf on which no item changes.
    if plan.moves is None or not (plan.moves or plan.display_rules):
        return []
    levels: dict[str | None, int] = {shelf.id: n for n, shelf in enumerate(plan.shelves or ())}
    moved = {move.id for move in plan.moves}
    steps = [step for move in plan.moves for step in _steps(move)]
    steps += [
        Step(item.shelf, item.position, item, f"Keep {counted(item.facings, 'facing')}")
        for item in plan.items
        if item.facings and item.id not in moved
    ]
    return sorted(
        steps, key=lambda s: (levels.get(s.shelf, -1), -1 if s.position is None else s.position)
    )


def comes_from(move: ShelfMove) -> str | None:
    """The other shelf that the item stands on today, if that is known."""
    return (
        move.current_shelf if move.action == "move" and move.current_shelf != move.shelf else None
    )


def _steps(move: ShelfMove) -> Iterator[Step]:
    facings, before = counted(move.facings, "facing"), move.current_facings
    had = "" if before in (None, move.facings) else f" (had {before})"
    if move.action == "remove":
        yield Step(move.current_shelf, None, move, "Take off; it is no longer stocked")
        return
    if other := comes_from(move):
        yield Step(other, None, move, f"Take off, for shelf {move.shelf}")
        task = f"Bring from shelf {other}, with {facings}{had}"
    elif move.action == "move":
        task = f"Put here, with {facings}{had}"
    elif move.action == "add":
        task = f"Add, with {facings}"
    else:
        task = f"{move.action.capitalize()} from {before} to {facings}"
    yield Step(move.shelf, move.position, move, task)
