"""Calibrated items as rows: for a spreadsheet, or for a terminal."""

from dataclasses import astuple, fields

from app.exporting.writers.csv_file import as_csv
from app.exporting.writers.terminal import aligned, label
from solver import Calibrated
from solver.internal import CalibratedItem, Estimate, Estimates, Evidence

_FIELDS = [f.name for f in fields(CalibratedItem) if f.name not in ("estimates", "evidence")]
_PARTS = [(f.name, part) for f in fields(Estimates) for part in ("source", "low", "high")]


def calibration_csv(result: Calibrated) -> bytes:
    """The start of an item table, with each estimate's source and interval beside it."""
    header = [
        *_FIELDS,
        *(f"{name}_{part}" for name, part in _PARTS),
        *(f.name for f in fields(Evidence)),
    ]
    rows = (
        [
            *(getattr(item, name) for name in _FIELDS),
            *(getattr(getattr(item.estimates, name), part, None) for name, part in _PARTS),
            *astuple(item.evidence),
        ]
        for item in result.items
    )
    return as_csv([header, *rows])


def calibration_text(result: Calibrated) -> str:
    rows = [["Item", "Days", "Sales/day", "Space elasticity", "Decay rate", "Price", "Cost"]]
    for item in result.items:
        estimates, evidence = item.estimates, item.evidence
        sales = _figure(estimates.daily_sales, ",.1f", "at least {}")
        rows.append(
            [
                label(item.name or item.id),
                str(evidence.days),
                sales if evidence.on_sale else f"none since {evidence.last_sale}",
                _figure(estimates.space_elasticity, ".2f", "assumed"),
                _figure(estimates.decay_rate, ".3f", "assumed"),
                *(
                    "" if money is None else f"{money:,.2f}"
                    for money in (item.price, item.unit_cost)
                ),
            ]
        )
    return "\n".join(
        [*aligned(rows), "", "Sales are at full price. In brackets: 90% intervals.", ""]
    )


def _figure(estimate: Estimate, style: str, if_assumed: str) -> str:
    if estimate.source == "assumed":
        return if_assumed.format(format(estimate.value or 0, style))
    return f"{estimate.value:{style}} ({estimate.low:{style}}-{estimate.high:{style}})"
