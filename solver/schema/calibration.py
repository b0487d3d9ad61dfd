"""The answer of POST /calibrate. Dataclasses, as in a plan, since there may be 100,000 items."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal

from pydantic import BaseModel

from solver.schema.fields import about
from solver.schema.plan import PlanWarning


@dataclass(slots=True, kw_only=True)
class Estimate:
    """One parameter of an item's demand, and what it rests on."""

    value: Annotated[
        float | None,
        about(
            "The figure; null for a default that depends on an unknown `shelf_life`.", "the field's"
        ),
    ]
    source: Annotated[
        Literal["fitted", "assumed"],
        about("`fitted` from this item's own sales, or `assumed`, which is no finding."),
    ]
    low: Annotated[
        float | None, about("Lower end of the 90% interval; null if assumed.", "the field's")
    ]
    high: Annotated[
        float | None, about("Upper end of the 90% interval; null if assumed.", "the field's")
    ]
    note: Annotated[str | None, about("Why it is assumed, or what to bear in mind.")]


@dataclass(slots=True, kw_only=True)
class Estimates:
    """An item's demand."""

    daily_sales: Annotated[
        Estimate,
        about("Units sold at `price` on an average calendar day, now, with `current_facings`."),
    ]
    demand_scale: Annotated[
        Estimate | None,
        about("α; null unless the facings, the age of the stock and σ are all known."),
    ]
    space_elasticity: Annotated[Estimate, about("β.")]
    decay_rate: Annotated[Estimate, about("σ.")]


@dataclass(slots=True, kw_only=True)
class Evidence:
    """What the history holds of one item."""

    days: Annotated[int, about("Days that counted, those without a sale included.", "days")]
    sold_out_days: Annotated[int, about("Those of them on which it sold out.", "days")]
    last_sale: Annotated[date, about("The last day on which it sold at full price.")]
    on_sale: Annotated[bool, about("False if it has since been absent for weeks: out of season.")]
    discounted_sales: Annotated[
        float | None,
        about("Recent sales at a discount, which are not part of `daily_sales`.", "units a day"),
    ]


@dataclass(slots=True, kw_only=True)
class CalibratedItem:
    """Item fields, null where the history does not give one, then `estimates` and `evidence`."""

    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("Its latest name.")]
    category: Annotated[str | None, about("Its latest category.")]
    price: Annotated[
        float | None,
        about(
            "What demand is stated at: the item table's, or the recent mean without offers.",
            "money a unit",
        ),
    ]
    unit_cost: Annotated[float | None, about("Recent mean cost.", "money a unit")]
    discount_price: Annotated[float | None, about("Recent mean discount price.", "money a unit")]
    current_facings: Annotated[int | None, about("Its latest facings.", "facings")]
    daily_sales: Annotated[
        float | None,
        about(
            "Null if `demand_scale` is given instead, or if it is no longer on sale.", "units a day"
        ),
    ]
    demand_scale: Annotated[
        float | None, about("α; null if unknown, or no longer on sale.", "units a day")
    ]
    space_elasticity: Annotated[
        float | None, about("β, if it or its category was fitted.", "exponent")
    ]
    decay_rate: Annotated[float | None, about("σ, if it or its category was fitted.", "1/day")]
    estimates: Annotated[Estimates, about("Each demand parameter with its source and interval.")]
    evidence: Annotated[Evidence, about("What the estimates rest on.")]


class Calibrated(BaseModel):
    """What `calibrate` returns: what a sales history says of its items.

    Args:
        items: Each item's fields for a plan, with the estimates and evidence behind them.
        warnings: Which days were left out, and what was assumed.
    """

    items: list[CalibratedItem] = about("In the order of their first rows.")
    warnings: list[PlanWarning] = about("What was chosen, skipped or could not be fitted.")
