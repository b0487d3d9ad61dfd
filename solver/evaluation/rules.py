"""Every rule of the model and the store, checked on given decisions."""

from collections.abc import Iterator

import numpy as np

from solver.evaluation.proposal import Violation
from solver.inventory.cycle import LIFE_TOLERANCE
from solver.runtime.arrays import Flags, Floats, Records
from solver.runtime.errors import MOST_FAULTS
from solver.runtime.phrases import counted
from solver.schema.catalogue import FIELDS
from solver.table.display import rules_of
from solver.table.instance import Decisions, Instance
from solver.table.refills import refills_of, too_few

Rule = tuple[str, Flags, str]

_TOO_MANY_REFILLS = (
    "facings is {facings:.0f}, which takes {refills:.3g} refills a day, above its max_refills of "
    "{max_refills:g}"
)


def violations_of(instance: Instance, wanted: Decisions, decided: Decisions) -> list[Violation]:
    """The rules broken by the `wanted` decisions, once completed as `decided`."""
    catalogue, items = instance.catalogue, instance.catalogue.records
    timed = items["delivery_interval"] > 0
    given, chosen = wanted.policies, decided.policies
    display = wanted.facings * items["units_per_facing"]
    # With delivery days or an oversized case, the surplus is no decision.
    follows = timed | (chosen["surplus"] > display)
    factors = instance.fixture.factors[wanted.shelves]
    entries = items, np.arange(len(items)), wanted.facings, factors
    columns: dict[str, Floats] = {name: items[name] for name in FIELDS} | {
        "facings": wanted.facings.astype(np.float64),
        "display": display,
        "refills": refills_of(*entries),
        "order": given["order"],
        "surplus": np.where(follows, np.nan, given["surplus"]),
        "length": np.where(timed & ~np.isnan(given["length"]), given["length"], chosen["length"]),
    }
    violations = list(_shelf_violations(instance, wanted))
    explained = np.zeros(len(items), np.bool_)
    for code, broken, cause in (
        *_placement_rules(instance, wanted),
        ("max_refills", too_few(*entries), _TOO_MANY_REFILLS),
        *_order_rules(items, columns),
    ):
        violations += _for_items(catalogue.ids, columns, code, broken, cause)
        if code in ("display", "surplus", "delivery_interval"):
            explained |= broken
    cause = "no valid cycle has these decisions; the stock would outlast its shelf_life of "
    cause += "{shelf_life:g} days, or no order meets its order rules"
    stuck = np.isinf(chosen["profit"]) & ~explained
    return violations + _for_items(catalogue.ids, columns, "no_cycle", stuck, cause)


def _for_items(
    ids: list[str], columns: dict[str, Floats], code: str, broken: Flags, cause: str
) -> list[Violation]:
    violations = []
    for index in np.flatnonzero(broken)[:MOST_FAULTS].tolist():
        text = cause.format(**{name: column[index] for name, column in columns.items()})
        violations.append(
            Violation(code=code, message=f"Item {ids[index]!r}: {text}.", item=ids[index])
        )
    return violations


def _shelf_violations(instance: Instance, wanted: Decisions) -> Iterator[Violation]:
    fixture, allowed = instance.fixture, instance.problem.max_changes
    used = fixture.used(wanted.facings, wanted.shelves)
    for index in np.flatnonzero(used > fixture.capacities).tolist():
        shelf = fixture.shelves[index]
        where = fixture.name_of(index)
        yield Violation(
            code="shelf_width",
            message=f"The facings on {where} take a width of {used[index] / fixture.scale:.15g}, "
            f"but it has {shelf.width:.15g}.",
        )
    share = instance.problem.min_fill
    for index in np.flatnonzero(used < rules_of(instance).floors).tolist() if share else ():
        shelf, width = fixture.shelves[index], used[index] / fixture.scale
        where = fixture.name_of(index)
        yield Violation(
            code="min_fill",
            message=f"The facings on {where} take a width of {width:.15g} of its "
            f"{shelf.width:.15g}, less than min_fill of {share:g}.",
        )
    changes = int(instance.changed(wanted).sum())
    if allowed is not None and changes > allowed:
        items = counted(changes, "item")
        message = f"max_changes is {allowed}, but the facings or shelves of {items} change."
        yield Violation(code="max_changes", message=message)


def _placement_rules(instance: Instance, wanted: Decisions) -> Iterator[Rule]:
    facings, shelves = wanted.facings, instance.fixture.shelves
    cause = "facings is {facings:.0f}, below its min_facings of {min_facings:.0f}"
    yield "min_facings", facings < instance.min_facings, cause
    cause = "facings is {facings:.0f}, above its max_facings of {max_facings:.0f}"
    yield "max_facings", facings > instance.max_facings, cause
    heights = np.array([shelf.height or np.inf for shelf in shelves])[wanted.shelves]
    too_tall = (facings > 0) & (instance.catalogue.records["height"] > heights)
    yield "height", too_tall, "its height of {height:g} is above that of its shelf"
    if instance.fixture.named:
        pairs = zip(instance.catalogue.allowed_shelves, wanted.shelves.tolist(), strict=True)
        barred = [allowed is not None and shelves[on].id not in allowed for allowed, on in pairs]
        yield "allowed_shelves", (facings > 0) & barred, "its shelf is not in its allowed_shelves"


def _order_rules(items: Records, columns: dict[str, Floats]) -> Iterator[Rule]:
    """A decision that was left open is NaN, which breaks no rule."""
    order, surplus, length = columns["order"], columns["surplus"], columns["length"]
    stocked, display = columns["facings"] > 0, columns["display"]
    ordering = "order_quantity is {order:.16g}, "
    yield "dropped", ~stocked & (order > 0), ordering + "but it has no facings"
    cause = ordering + "too few to fill its display of {display:.0f}"
    yield "display", stocked & (order < display), cause
    cause = ordering + "not a multiple of its case_size of {case_size:.16g}"
    case = items["case_size"]
    rounding = np.where(case % 1 > 0, 1e-12 * order, 0.0)
    yield "case_size", stocked & (np.abs(order - np.rint(order / case) * case) > rounding), cause
    cause = ordering + "below its min_order of {min_order:.16g}"
    yield "min_order", stocked & (order < items["min_order"]), cause
    cause = ordering + "above its max_order of {max_order:.16g}"
    yield "max_order", stocked & (order > items["max_order"]), cause
    cause = "surplus is {surplus:g}; it must be whole, at most its display of {display:.0f}, and "
    cause += "less than the order"
    yield "surplus", stocked & ((surplus > display) | (surplus >= order) | (surplus % 1 > 0)), cause
    cause = "its cycle lasts {length:.6g} days, longer than its shelf_life of {shelf_life:g}"
    # The searches round once more than this does, and their plans must pass.
    yield "shelf_life", stocked & (length > items["shelf_life"] * LIFE_TOLERANCE**2), cause
    interval = items["delivery_interval"]
    intervals = length / np.where(interval > 0, interval, np.nan)
    uneven = np.abs(intervals - np.maximum(np.rint(intervals), 1)) > 1e-9 * intervals
    cause = "cycle_length is {length:.6g}, not a multiple of its delivery_interval of "
    yield "delivery_interval", stocked & uneven & (length > 0), cause + "{delivery_interval:g}"
