"""What `curves()` returns."""

from dataclasses import dataclass
from typing import Annotated

from solver.schema.fields import MONEY_A_DAY, about


@dataclass(slots=True)
class FacingsPoint:
    """An item's best policy for one number of facings."""

    facings: Annotated[int, about("The facings.", "facings")]
    order_quantity: Annotated[int | float, about("The best order for them.", "units")]
    surplus: Annotated[float, about("Its surplus.", "units")]
    cycle_length: Annotated[float, about("Its cycle.", "days")]
    profit: Annotated[float, about("Its profit, before `change_cost`.", MONEY_A_DAY)]
    refills_per_day: Annotated[float, about("The refills that they need.", "refills a day")] = 0.0


@dataclass(slots=True)
class StockPoint:
    """A moment of the order cycle."""

    day: Annotated[float, about("Time since the delivery.", "days")]
    stock: Annotated[float, about("On the shelf and in the back room.", "units")]


@dataclass(slots=True, kw_only=True)
class ItemCurves:
    """One item, on the shelf that the best plan gives it."""

    id: Annotated[str, about("The item's id.")]
    facings: Annotated[int, about("Its facings in the best plan.", "facings")]
    display: Annotated[int, about("What those facings hold.", "units")]
    profit_by_facings: Annotated[
        list[FacingsPoint],
        about(
            "From 1 to `max_facings`, without the counts that have no valid order. Those that "
            "`min_facings` or `max_refills` rule out are listed too."
        ),
    ]
    stock_over_cycle: Annotated[
        list[StockPoint], about("From one delivery to the next; empty if the item is dropped.")
    ]


@dataclass(slots=True, kw_only=True)
class WidthPoint:
    """The best plan for a narrower or wider shelf. Several shelves all change in proportion."""

    width: Annotated[float, about("Of the shelf, or of all shelves.", "width")]
    profit: Annotated[float, about("Of the best plan found.", MONEY_A_DAY)]
    upper_bound: Annotated[float, about("Proven: no plan earns more.", MONEY_A_DAY)]


@dataclass(slots=True, kw_only=True)
class Curves:
    """Figures for charts. They come from `exact`, whatever the problem's `algorithm`."""

    items: Annotated[list[ItemCurves], about("In the order of the request.")]
    profit_by_width: Annotated[
        list[WidthPoint],
        about(
            "From half the width to one and a half times it, in steps of 5%, without the widths "
            "for which there is no plan, or none was found within `time_limit`."
        ),
    ]
