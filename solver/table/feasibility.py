"""Finds the rule that leaves a problem without a plan, and says what would mend it."""

import math

import numpy as np

from solver.runtime.arrays import Flags, Ints
from solver.runtime.errors import MOST_FAULTS, Fault, InfeasibleError
from solver.runtime.phrases import counted, listed
from solver.schema.amounts import as_amount
from solver.schema.catalogue import FIELDS
from solver.table.instance import Instance
from solver.table.profits import ProfitTable
from solver.table.refills import fewest_facings


def refuse_infeasible(instance: Instance, table: ProfitTable) -> None:
    """Decides it for one shelf. Several may pass, and still be impossible to pack."""
    start = table.options.start
    stuck = (start[1:] == start[:-1]).nonzero()[0]
    if len(stuck):
        faults = [_unstockable_fault(instance, index) for index in stuck[:MOST_FAULTS].tolist()]
        raise InfeasibleError(faults, len(stuck))
    narrowest = table.options.width[start[:-1]]
    if len(instance.fixture.shelves) > 1:
        narrowest = np.minimum.reduceat(table.options.width, start[:-1])
    _check_widths(instance, narrowest)
    if instance.problem.max_changes is not None:
        _check_changes(instance, table, narrowest, instance.problem.max_changes)


def cannot_pack(instance: Instance, blame_changes: bool) -> InfeasibleError:
    """The refusal for items that fit in total, but cannot be divided among the shelves."""
    if blame_changes:
        return _infeasible(
            "max_changes",
            f"With max_changes of {instance.problem.max_changes}, the items cannot be divided "
            "among the shelves, each whole on one shelf. Raise max_changes, or widen a shelf.",
        )
    return _infeasible(
        "shelves",
        "The shelves are wide enough in total, but the min_facings cannot be divided among them "
        "with each item whole on one shelf that suits it. Widen a shelf, lower min_facings, or "
        "extend allowed_shelves.",
    )


def why_unstockable(instance: Instance, index: int) -> tuple[str, str]:
    """The field to blame and the reason, for an item with no valid facings."""
    item = dict(zip(FIELDS, instance.catalogue.records[index].tolist(), strict=True))
    if item["max_facings"] == 0:
        return "max_facings", "max_facings is 0"
    allowed = instance.catalogue.allowed_shelves[index] if instance.fixture.named else None
    shelves = [s for s in instance.fixture.shelves if allowed is None or s.id in allowed]
    if not shelves:
        return "allowed_shelves", "allowed_shelves is empty; name a shelf"
    highest = max(shelf.height or math.inf for shelf in shelves)
    if item["height"] > highest:
        return "height", (
            f"its height of {item['height']:g} is above that of the highest shelf allowed to it, "
            f"{highest:g}; allow it a higher shelf"
        )
    shelves = [shelf for shelf in shelves if (shelf.height or math.inf) >= item["height"]]
    facings, fixture = fewest_facings(instance, index), instance.fixture
    room = fixture.capacities[fixture.permitted[:, index]].max() // fixture.facing_ticks[index]
    if max(item["min_facings"], 1) <= room < facings:
        return "max_refills", (
            f"no shelf for it holds the {facings} facings or more that its max_refills of "
            f"{item['max_refills']:g} calls for; raise max_refills"
        )
    if room < facings:
        return "facing_width", (
            f"it needs a width of {facings * item['facing_width']:.12g}, and the widest shelf for "
            f"it has {max(shelf.width for shelf in shelves):.12g}; widen the shelf"
        )
    return _why_no_policy(item, facings, max(shelf.demand_factor for shelf in shelves))


def _why_no_policy(item: dict[str, float], facings: int, factor: float) -> tuple[str, str]:
    life, case, display = item["shelf_life"], item["case_size"], facings * item["units_per_facing"]
    if item["delivery_interval"] > life:
        return "delivery_interval", (
            f"its delivery_interval of {item['delivery_interval']:g} days is longer than its "
            f"shelf_life of {life:g}; deliver more often"
        )
    smallest = as_amount(math.ceil(as_amount(max(display, item["min_order"]) / case)) * case)
    if smallest > item["max_order"]:
        return "max_order", (
            f"the smallest order that fills its display of {display:.0f}, meets min_order and "
            f"comes in cases of {case:.16g} is {smallest}, above its max_order of "
            f"{item['max_order']:.16g}; raise max_order"
        )
    fading = max(item["decay_rate"] * life, 1e-300)
    demand = item["demand_scale"] * factor * facings ** item["space_elasticity"]
    sales = demand * life * -math.expm1(-fading) / fading
    sells = f"with {counted(facings, 'facing')} it sells at most {sales:.3g} units in its "
    sells += f"shelf_life of {life:g} days"
    return "shelf_life", (
        f"{sells}, too few for any order; check its demand, shelf_life and decay_rate"
    )


def _unstockable_fault(instance: Instance, index: int) -> Fault:
    field, reason = why_unstockable(instance, index)
    return instance.catalogue.fault(
        "infeasible", index, field, f"{reason}, or set min_facings to 0 to let it be dropped"
    )


def _check_widths(instance: Instance, narrowest: Ints) -> None:
    """Each group of shelves must hold the items that can stand nowhere else."""
    fixture = instance.fixture
    if int(narrowest.sum()) > sum(fixture.capacities.tolist()):
        raise _too_wide(instance, np.ones(len(fixture.shelves), np.bool_), narrowest)
    if len(fixture.shelves) == 1:
        return
    groups = {column.tobytes(): column for column in fixture.permitted.T[narrowest > 0]}
    for group in list(groups.values())[:MOST_FAULTS]:
        confined = np.where(fixture.permitted[~group].any(axis=0), 0, narrowest)
        shortfall = int(confined.sum()) - sum(fixture.capacities[group].tolist())
        if shortfall > 0:
            raise _too_wide(instance, group, confined)


def _too_wide(instance: Instance, group: Flags, ticks: Ints) -> InfeasibleError:
    fixture, ids = instance.fixture, instance.catalogue.ids
    shelves = [shelf for shelf, inside in zip(fixture.shelves, group, strict=True) if inside]
    need, have = ticks.sum() / fixture.scale, math.fsum(shelf.width for shelf in shelves)
    widest = [i for i in np.argsort(-ticks, kind="stable")[:5].tolist() if ticks[i]]
    who, where = "The minimum facings", "the shelves have" if fixture.named else "the shelf has"
    if not group.all():
        names = listed([repr(shelf.id) for shelf in shelves])
        who, where = f"The items that height or allowed_shelves keep to {names}", "there is"
    return _infeasible(
        "shelves" if fixture.named else "shelf_width",
        f"{who} need a width of {need:.15g}, but {where} {have:.15g}: a shortfall of "
        f"{need - have:.6g}. The widest are "
        f"{listed([f'{ids[i]!r} ({ticks[i] / fixture.scale:.12g})' for i in widest])}. "
        "Add width, or lower min_facings; 0 lets an item be dropped.",
    )


def _check_changes(instance: Instance, table: ProfitTable, narrowest: Ints, allowed: int) -> None:
    never = np.iinfo(np.int64).max
    unchanged = np.where(table.changed, never, table.options.width)
    kept = np.minimum.reduceat(unchanged, table.options.start[:-1])
    forced = kept == never
    kept[forced] = narrowest[forced]
    excess = int(kept.sum()) - sum(instance.fixture.capacities.tolist())
    freed = np.cumsum(np.sort(kept - narrowest)[::-1])
    to_fit = int(np.searchsorted(freed, excess)) + 1 if excess > 0 else 0
    needed = int(forced.sum()) + to_fit
    if needed <= allowed:
        return
    reasons = []
    if forced.any():
        placed = instance.current_shelves is not None
        today = "current_facings or current_shelf" if placed else "current_facings"
        names = listed([repr(instance.catalogue.ids[i]) for i in np.flatnonzero(forced).tolist()])
        bound = "a bound or max_refills," if instance.catalogue.limits_refills else "a bound"
        reasons.append(f"the {today} of {names} break {bound} or have no valid order")
    if to_fit:
        reasons.append(
            f"{to_fit} must shrink to free a width of {excess / instance.fixture.scale:g}"
        )
    raise _infeasible(
        "max_changes",
        f"max_changes is {allowed}, but at least {counted(needed, 'item')} must change: "
        f"{', and '.join(reasons)}. Raise max_changes to {needed} or more.",
    )


def _infeasible(path: str, message: str) -> InfeasibleError:
    return InfeasibleError([Fault("infeasible", path, message)])
