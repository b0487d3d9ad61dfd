"""The answer of POST /calibrate."""

from datetime import date
from typing import Literal

from pydantic import BaseModel

from solver.fields import about
from solver.plan import PlanWarning


class Estimate(BaseModel):
    """One parameter of an item's demand, and what it rests on."""

    value: float | None = about(
        "The figure; null for a default that depends on an unknown `shelf_life`.", "the field's"
    )
    source: Literal["fitted", "assumed"] = about(
        "`fitted` from this item's own sales, or `assumed`, which is no finding."
    )
    low: float | None = about("Lower end of the 90% interval; null if assumed.", "the field's")
    high: float | None = about("Upper end of the 90% interval; null if assumed.", "the field's")
    note: str | None = about("Why it is assumed, or what to bear in mind.")


class Estimates(BaseModel):
    """An item's demand."""

    daily_sales: Estimate = about(
        "Units sold at full price on an average trading day, now, with `current_facings`."
    )
    demand_scale: Estimate | None = about(
        "α; null unless the facings, the age of the stock and σ are all known."
    )
    space_elasticity: Estimate = about("β.")
    decay_rate: Estimate = about("σ.")


class Evidence(BaseModel):
    """What the history holds of one item."""

    days: int = about("Days that counted, those without a sale included.", "days")
    sold_out_days: int = about("Those of them on which it sold out.", "days")
    last_sale: date = about("The last day on which it sold at full price.")
    on_sale: bool = about("False if it has since been silent for too long to be chance.")
    discounted_sales: float | None = about(
        "Recent sales at a discount, which are not part of `daily_sales`.", "units a day"
    )


class CalibratedItem(BaseModel):
    """Item fields, null where the history does not give one, then `estimates` and `evidence`."""

    id: str = about("The item's id.")
    name: str | None = about("Its latest name.")
    category: str | None = about("Its latest category.")
    price: float | None = about("Recent mean full price.", "money a unit")
    unit_cost: float | None = about("Recent mean cost.", "money a unit")
    discount_price: float | None = about("Recent mean discount price.", "money a unit")
    current_facings: int | None = about("Its latest facings.", "facings")
    daily_sales: float | None = about(
        "Null if `demand_scale` is given instead, or if it is no longer on sale.", "units a day"
    )
    demand_scale: float | None = about("α; null if unknown, or no longer on sale.", "units a day")
    space_elasticity: float | None = about("β, if it or its category was fitted.", "exponent")
    decay_rate: float | None = about("σ, if it or its category was fitted.", "1/day")
    estimates: Estimates = about("Each demand parameter with its source and interval.")
    evidence: Evidence = about("What the estimates rest on.")


class Calibrated(BaseModel):
    """What a sales history says of its items."""

    items: list[CalibratedItem] = about("In the order of their first rows.")
    warnings: list[PlanWarning] = about("What was chosen, skipped or could not be fitted.")
