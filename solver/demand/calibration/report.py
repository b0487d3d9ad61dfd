"""Calibrates a history that has been read, and puts the result into words."""

import math
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import numpy as np

from solver.demand.calibration.estimates import Calibration, Interval, slope_interval
from solver.demand.calibration.model import fit_demand
from solver.demand.calibration.slopes import Slope, SlopeBasis
from solver.demand.calibration.warnings import warnings_of
from solver.demand.history import Priors, Sales, category_codes, sales_of
from solver.runtime.arrays import Flags, Floats
from solver.schema.calibration import Calibrated, CalibratedItem, Estimate, Estimates, Evidence
from solver.schema.history import History
from solver.schema.item import Item
from solver.schema.validation import validated

Fields = Mapping[str, Any]

_CAUSES = {
    "space_elasticity": {
        SlopeBasis.NOT_RECORDED: "The history has no facings for it.",
        SlopeBasis.NEVER_VARIED: "Its facings never varied.",
        SlopeBasis.TOO_WEAK: "Its facings varied too little to tell.",
    },
    "decay_rate": {
        SlopeBasis.NOT_RECORDED: "The history has no stock age or deliveries for it.",
        SlopeBasis.NEVER_VARIED: "Its stock was equally old every day.",
        SlopeBasis.TOO_WEAK: "The age of its stock varied too little, or only with the weekday.",
    },
}
_AT_LEAST = "It sold out on nearly every recent day, so demand is at least this."


def calibrate(
    history: History | Fields, items: Iterable[Item | Fields] | None = None
) -> Calibrated:
    """Estimate each item's demand from its sales, as the item fields that a plan needs.

    Args:
        history: A `History`, or a mapping of its columns, with a row for each item and day.
        items: What is known of the items: categories, shelf lives, today's facings and prices,
            and priors for `space_elasticity` and `decay_rate`.

    Returns:
        For each item that sold, its demand with intervals, and the evidence that it rests on. Its
        `warnings` say which days were left out and what was assumed.

    Raises:
        ProblemError: The history or an item is not valid, or nothing sold at full price. Its
            `faults` name each cause.
    """
    given = [validated(Item, item) for item in items or ()]
    table = {item.id: item.model_dump(exclude_none=True) for item in given}
    return calibrated(sales_of(validated(History, history)), table or None)


def calibrated(sales: Sales, table: Mapping[str, Fields] | None = None) -> Calibrated:
    """`table` has the fields that an item table gives, by id."""
    known = _known(sales, table or {})
    result = fit_demand(sales.history, known)
    items = _items(sales, known, result)
    warnings = warnings_of(sales, result, items, table)
    return Calibrated(items=items, warnings=[*sales.warnings, *warnings])


def _known(sales: Sales, table: Mapping[str, Fields]) -> Priors:
    given = [table.get(each, {}) for each in sales.ids]
    names = [
        own.get("category") or name or "" for own, name in zip(given, sales.categories, strict=True)
    ]
    fields = ("space_elasticity", "decay_rate", "shelf_life", "current_facings", "price")
    numbers = {f: np.array([own.get(f) for own in given], dtype=np.float64) for f in fields}
    return Priors(category=category_codes(names), **numbers)


def _items(sales: Sales, known: Priors, result: Calibration) -> list[CalibratedItem]:
    given_decay = np.isfinite(known.decay_rate)[result.items]
    has_default = given_decay | np.isfinite(known.shelf_life)[result.items]
    given_space = np.isfinite(known.space_elasticity)[result.items]
    betas = _slopes("space_elasticity", result.space_elasticity, given_space.tolist(), None)
    sigmas = _slopes("decay_rate", result.decay_rate, given_decay.tolist(), has_default.tolist())
    rates, scales = _rates(result.daily_sales, result), _rates(result.demand_scale, result)
    prices = [_rounded(each) for each in result.prices]
    has_beta, has_sigma = _informed(result.space_elasticity), _informed(result.decay_rate)
    items = []
    for at, (index, evidence) in enumerate(
        zip(result.items.tolist(), _evidence(result), strict=True)
    ):
        rate, scale = rates[at], scales[at]
        assert rate is not None
        facings = result.facings[at]
        items.append(
            CalibratedItem(
                id=sales.ids[index],
                name=sales.names[index],
                category=sales.categories[index],
                price=prices[0][at],
                unit_cost=prices[1][at],
                discount_price=prices[2][at],
                current_facings=None if math.isnan(facings) else max(round(facings), 1),
                daily_sales=rate.value if evidence.on_sale and not scale else None,
                demand_scale=scale.value if evidence.on_sale and scale else None,
                space_elasticity=betas[at].value if has_beta[at] else None,
                decay_rate=sigmas[at].value if has_sigma[at] else None,
                estimates=Estimates(
                    daily_sales=rate,
                    demand_scale=scale,
                    space_elasticity=betas[at],
                    decay_rate=sigmas[at],
                ),
                evidence=evidence,
            )
        )
    return items


def _informed(slope: Slope) -> Flags:
    return np.asarray((slope.basis == SlopeBasis.FITTED) | slope.borrowed)


def _rates(rate: Interval, result: Calibration) -> list[Estimate | None]:
    estimates: list[Estimate | None] = []
    for at, (value, low, high) in enumerate(zip(*map(_rounded, rate), strict=True)):
        if value is None:
            estimates.append(None)
        elif result.always_sold_out[at]:
            estimates.append(_assumed(value, _AT_LEAST))
        else:
            note = None if result.daily.on_sale[at] else "From when it was last on sale."
            estimates.append(Estimate(value=value, source="fitted", low=low, high=high, note=note))
    return estimates


def _slopes(
    field: str, slope: Slope, given: list[bool], has_default: list[bool] | None
) -> list[Estimate]:
    interval = slope_interval(slope, 0.99 if field == "space_elasticity" else math.inf)
    estimates, bases = [], slope.basis.tolist()
    fitted = (slope.basis == SlopeBasis.FITTED).tolist()
    for at, (value, low, high) in enumerate(zip(*map(_rounded, interval), strict=True)):
        if fitted[at]:
            note = None
            if slope.unbounded[at] != slope.value[at]:
                note = (
                    f"The fit gave {slope.unbounded[at]:.2g}, which is outside the model's range."
                )
            estimates.append(Estimate(value=value, source="fitted", low=low, high=high, note=note))
            continue
        origin = (
            "borrowed from its category"
            if slope.borrowed[at]
            else "the item table's"
            if given[at]
            else "the default"
        )
        cause = _CAUSES[field][bases[at]]
        if has_default is None or has_default[at] or slope.borrowed[at]:
            estimates.append(_assumed(value, f"{cause} This is {origin}."))
        else:
            estimates.append(_assumed(None, f"{cause} By default demand halves over shelf_life."))
    return estimates


def _assumed(value: float | None, note: str) -> Estimate:
    return Estimate(value=value, source="assumed", low=None, high=None, note=note)


def _evidence(result: Calibration) -> list[Evidence]:
    daily = result.daily
    last = (
        daily.first_day + daily.sales.shape[1] - 1 - (result.recorded[:, ::-1] > 0).argmax(axis=1)
    )
    columns = (daily.counted.sum(axis=1), daily.sold_out.sum(axis=1), last, daily.on_sale)
    rows = zip(*(each.tolist() for each in columns), _rounded(result.discounted_sales), strict=True)
    return [
        Evidence(
            days=days,
            sold_out_days=sold_out,
            last_sale=date.fromordinal(day),
            on_sale=on_sale,
            discounted_sales=discounted,
        )
        for days, sold_out, day, on_sale, discounted in rows
    ]


def _rounded(values: Floats) -> list[float | None]:
    """To five digits, which is more than any of them is good for."""
    return [None if math.isnan(value) else float(f"{value:.5g}") for value in values.tolist()]
