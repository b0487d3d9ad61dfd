"""Reasons not to trust a plan as it stands: one warning a cause, however many items share it."""

from collections.abc import Iterator

import numpy as np

from solver.planning.baseline import Baseline
from solver.runtime.arrays import Flags, Floats, Ints, Record, Records
from solver.runtime.compiled import formula, kernel
from solver.runtime.phrases import listed, shown
from solver.schema.catalogue import FIELDS
from solver.schema.plan import PlanWarning
from solver.table.instance import Instance
from solver.table.refills import REFILL_TOLERANCE

_SHORT_CYCLE_DAYS = 0.5
_HIGH_SURPLUS_SHARE = 0.5
_MANY_REFILLS = 3
_DEPTH_BIT = 1 << FIELDS.index("units_per_facing")
_SAME_INTERVAL = 0.05
"""An interval within this share of the mean gap, such as 2.3 for three days a week, agrees."""

_MESSAGES = {
    "discount_above_cost": (
        "discount_price is above unit_cost for {}. Surplus is credited at unit_cost, or the "
        "plan would order goods just to mark them down."
    ),
    "price_below_cost": "price is below unit_cost for {}. Check that the two are not swapped.",
    "short_cycle": (
        "Orders are less than 12 hours apart for {}. Give an order_cost or a delivery_interval."
    ),
    "oversized_case": (
        "The smallest order of {} is more than sells in its shelf_life, and the rest is marked "
        "down. A smaller case_size or min_order would waste less."
    ),
    "case_loses_money": (
        "The smallest order of {} is so much more than sells in its shelf_life that each one "
        "loses money. Lower case_size or min_order, or set min_facings to 0 to drop it."
    ),
    "loses_money": (
        "The plan loses money on {}. With min_facings of 0, exact drops what does not pay."
    ),
    "high_surplus": (
        "More than half of each order is marked down for {}. The model takes it that all of it "
        "sells at once; check discount_price, case_size and units_per_facing."
    ),
    "over_max_refills": (
        "The display of {} needs more refills a day than max_refills allows. Allow it more "
        "facings, or raise units_per_facing."
    ),
    "many_refills": (
        f"The display of {{}} needs more than {_MANY_REFILLS} refills a day. Set max_refills or a "
        "refill_cost, so that best sellers get more facings."
    ),
}
_CODES = {"over_max_refills": "many_refills"}
"""Of the causes that share another's code."""
_CONCERNS = np.dtype([(code, np.bool_) for code in _MESSAGES])
_CAUSES = len(_MESSAGES)


def warnings_of(
    instance: Instance, figures: Records, baseline: Baseline | None
) -> list[PlanWarning]:
    ids, warnings = instance.catalogue.ids, list(_problem_warnings(instance, baseline))
    for code, concerned, message in _item_warnings(instance, figures, baseline):
        indices = concerned.nonzero()[0]
        if len(indices):
            names = listed([repr(ids[index]) for index in indices[:5].tolist()], len(indices))
            item = ids[indices[0]] if len(indices) == 1 else None
            warnings.append(PlanWarning(code=code, message=message.format(names), item=item))
    return warnings


def _item_warnings(
    instance: Instance, figures: Records, baseline: Baseline | None
) -> Iterator[tuple[str, Flags, str]]:
    concerns = np.empty(len(figures), _CONCERNS)
    catalogue = instance.catalogue
    # One unit to a facing is only the paper's convention, and says nothing of a real display.
    shared_depth = catalogue.defaults and catalogue.defaults.units_per_facing
    assumed = catalogue.assumed, 0 if shared_depth else _DEPTH_BIT
    counts = _find_concerns(catalogue.records, *assumed, figures, concerns).tolist()
    for (cause, message), count in zip(_MESSAGES.items(), counts, strict=True):
        if count:
            yield _CODES.get(cause, cause), concerns[cause], message
    if catalogue.delivery_gaps is not None:
        yield from _delivery_warnings(catalogue.records, catalogue.delivery_gaps)
    if baseline:
        yield (
            "current_unworkable",
            baseline.unworkable,
            ("No order is valid for the current_facings of {}. They count as earning nothing."),
        )


def _delivery_warnings(items: Records, gaps: Floats) -> Iterator[tuple[str, Flags, str]]:
    interval = items["delivery_interval"]
    agrees = abs(interval - gaps) <= _SAME_INTERVAL * gaps
    agrees |= interval == np.minimum(gaps, items["shelf_life"])
    yield (
        "deliveries_disagree",
        (gaps > 0) & (interval > 0) & ~agrees,
        "The delivery_interval of {} is not the mean gap between the delivery_days. The plan keeps "
        "to the interval, but orders keep to the days. Leave delivery_interval out.",
    )
    yield (
        "delivery_days_ignored",
        (gaps > 0) & (interval == 0),
        "The plan ignores the delivery_days of {}: with so many deliveries in a shelf_life, the "
        "problem would be too large. Split it, or lower max_facings.",
    )


@kernel
def _find_concerns(
    items: Records, assumed: Ints, depth_bit: int, figures: Records, concerns: Records
) -> Ints:
    """Returns how many items each cause concerns."""
    flags, counts = concerns.view(np.uint8), np.zeros(_CAUSES, np.int64)
    for index in range(len(items)):
        _mark(items[index], assumed[index] & depth_bit != 0, figures[index], concerns[index])
        for cause in range(_CAUSES):
            counts[cause] += flags[index * _CAUSES + cause] != 0
    return counts


@formula
def _mark(item: Record, depth_unknown: bool, row: Record, concern: Record) -> None:
    stocked = row.cycle_length > 0
    oversized = row.surplus > row.display and item.delivery_interval == 0
    losing = stocked and row.profit < 0
    concern.discount_above_cost = item.discount_price > item.unit_cost
    concern.price_below_cost = item.price < item.unit_cost
    concern.short_cycle = stocked and row.cycle_length < _SHORT_CYCLE_DAYS
    concern.oversized_case = oversized and not losing
    concern.case_loses_money = oversized and losing
    concern.loses_money = losing
    concern.high_surplus = row.surplus_share > _HIGH_SURPLUS_SHARE and not oversized
    refills, unlimited = row.refills_per_day / REFILL_TOLERANCE, item.max_refills == np.inf
    concern.over_max_refills = refills > item.max_refills
    concern.many_refills = refills > _MANY_REFILLS and unlimited and not depth_unknown


def _problem_warnings(instance: Instance, baseline: Baseline | None) -> Iterator[PlanWarning]:
    problem = instance.problem
    if (problem.change_cost or problem.max_changes is not None) and (
        instance.current_facings < 0
    ).any():
        yield PlanWarning(
            code="changes_unknown",
            message="change_cost and max_changes do not apply to the facings of items without "
            "current_facings.",
        )
    if problem.shelves is None and any(instance.catalogue.allowed_shelves):
        yield PlanWarning(
            code="shelves_unknown", message="allowed_shelves has no effect without shelves."
        )
    if problem.shelves is None and instance.catalogue.current_shelves:
        yield PlanWarning(
            code="shelves_unknown", message="current_shelf has no effect without shelves."
        )
    if problem.keep_together and not any(instance.catalogue.categories):
        yield PlanWarning(
            code="categories_unknown",
            message="keep_together has no effect: no item has a category.",
        )
    if problem.category_order:
        present = set(instance.catalogue.categories)
        if absent := [shown(name) for name in problem.category_order if name not in present]:
            message = f"category_order has {listed(absent)}, which no item has as its category."
            yield PlanWarning(code="categories_unknown", message=message)
    if baseline and baseline.undecided:
        yield PlanWarning(
            code="current_undecided",
            message="No way to fit the current_facings on the shelves was found in time.",
        )
