"""Today's order, as it is answered."""

import datetime
from dataclasses import dataclass, field
from typing import Annotated

from solver.schema.fields import about
from solver.schema.plan import Assumption, PlanWarning
from solver.schema.suppliers import Shop


@dataclass(slots=True)
class Flag:
    """Why a line needs a look."""

    code: Annotated[str, about("The cause, for programs.")]
    message: Annotated[str, about("The cause and what to do, for people.")]


@dataclass(slots=True)
class Markdown:
    """Stock that is unlikely to sell in its time."""

    quantity: Annotated[float, about("How much to mark down.", "units")]
    days_left: Annotated[int, about("Its selling days; 1 means that today is the last.", "days")]
    price: Annotated[
        float | None,
        about("The price to put on it. Null without a `discount_price`.", "money a unit"),
    ] = None


@dataclass(slots=True, kw_only=True)
class ShelfLot:
    """One line of a list that is taken to the shelf."""

    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("The item's name.")]
    quantity: Annotated[float, about("How much is unlikely to sell in its time.", "units")]
    last_day: Annotated[datetime.date, about("The last day on which it can be sold.")]
    price: Annotated[float | None, about("The price to put on it; null for waste.", "money a unit")]


@dataclass(slots=True, kw_only=True)
class OrderLine:
    """One item's order. Its figures are null if it has no `order_quantity`."""

    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("The item's name.")]
    category: Annotated[str | None, about("The item's category.")]
    supplier: Annotated[str | None, about("The item's supplier.")]
    order_quantity: Annotated[
        float | None, about("What to order; null if its stock or demand is not known.", "units")
    ] = None
    cases: Annotated[
        float | None, about("The same; null for loose goods sold by weight.", "cases")
    ] = None
    delivery_date: Annotated[datetime.date | None, about("When the order arrives.")] = None
    order_by: Annotated[
        datetime.date | None, about("The last open day on which it can be placed.")
    ] = None
    covers_until: Annotated[
        datetime.date | None, about("The last day before the delivery after it.")
    ] = None
    reason: Annotated[str | None, about("Why there is no order; null if there is one.")] = None
    explanation: Annotated[str, about("The line, in a manager's words.")]
    flags: Annotated[list[Flag], about("Reasons to look at this line. Most lines have none.")]
    stock: Annotated[float | None, about("This morning's, as counted or worked out.", "units")] = (
        None
    )
    stock_at_delivery: Annotated[
        float | None, about("Expected when the order comes, with earlier orders.", "units")
    ] = None
    demand: Annotated[
        float | None, about("Expected from `delivery_date` to `covers_until`.", "units")
    ] = None
    sell_out_chance: Annotated[
        float | None, about("That a shopper finds none on one of those days.", "share")
    ] = None
    fill_rate: Annotated[float | None, about("Part of that demand that is served.", "share")] = None
    expected_profit: Annotated[
        float | None,
        about("What the units of this order bring in, less all that they cost.", "money"),
    ] = None
    expected_markdown: Annotated[
        float | None, about("Those of them that will sell at `discount_price`.", "units")
    ] = None
    expected_waste: Annotated[
        float | None, about("Those of them that will be thrown away.", "units")
    ] = None
    one_more_costs: Annotated[
        float | None,
        about("Expected profit lost with one case more; null if that is not allowed.", "money"),
    ] = None
    one_less_costs: Annotated[
        float | None, about("The same for one case less; null if that is not allowed.", "money")
    ] = None
    best_quantity: Annotated[
        float | None, about("Differs from `order_quantity` only by `chosen_order`.", "units")
    ] = None
    choice_costs: Annotated[
        float | None, about("Expected profit lost by `chosen_order`; null without one.", "money")
    ] = None
    own_quantity: Annotated[
        float | None, about("The best order if its supplier had no terms.", "units")
    ] = None
    promise_costs: Annotated[
        float | None,
        about("Expected profit given up to keep a fill rate, an offer or `min_display`.", "money"),
    ] = None
    unit_cost: Annotated[
        float | None, about("What a unit costs in this delivery.", "money a unit")
    ] = None
    case_size: Annotated[float | None, about("The item's; null without one.", "units")] = None
    unit: Annotated[str | None, about("What its amounts are in, as the item has it.")] = None
    sold_by: Annotated[str | None, about("`weight` or `unit`, as the item has it.")] = None
    supplier_code: Annotated[str | None, about("What its supplier calls it.")] = None
    markdown_quantity: Annotated[
        float | None, about("Today's stock that more likely than not will expire.", "units")
    ] = None
    markdowns: Annotated[list[Markdown], about("The same by age, the oldest first.")]
    forecast: Annotated[
        list[float], about("Mean demand on each of seven days from today; empty if not known.")
    ]


@dataclass(slots=True, kw_only=True)
class SupplierOrder:
    """One listed supplier's whole order for one day: its lines with that `delivery_date`."""

    id: Annotated[str, about("The supplier's id.")]
    name: Annotated[str | None, about("Its name.")]
    address: Annotated[str | None, about("Its address.")]
    account_number: Annotated[str | None, about("The shop's with it.")]
    email: Annotated[str | None, about("Where the order goes.")]
    cutoff: Annotated[datetime.time | None, about("The time of day to send it by.")]
    order_by: Annotated[datetime.date | None, about("The last day on which it can be placed.")] = (
        None
    )
    delivery_date: Annotated[datetime.date | None, about("When it arrives.")] = None
    lines: Annotated[int, about("Lines with an order above 0.", "items")] = 0
    cases: Annotated[float, about("Without loose goods.", "cases")] = 0
    value: Annotated[float, about("What the goods cost.", "money")] = 0.0
    fee: Annotated[float, about("The delivery fee, if it is due.", "money")] = 0.0
    terms_cost: Annotated[
        float, about("The fee, and the expected profit that the changed lines lose.", "money")
    ] = 0.0
    reason: Annotated[str | None, about("Why no order is possible; null if one is.")] = None
    explanation: Annotated[str, about("The order, and what the terms did to it, in words.")] = ""
    flags: Annotated[
        list[Flag], about("Terms that a `chosen_order` breaks, or that never pay.")
    ] = field(default_factory=list)


@dataclass(slots=True, kw_only=True)
class OrderTotals:
    """Sums over the lines."""

    items_ordered: Annotated[int, about("Lines with an order above 0.", "items")]
    items_unanswered: Annotated[int, about("Lines with a `reason` and no order.", "items")]
    items_flagged: Annotated[int, about("Lines with `flags`.", "items")]
    items_to_mark_down: Annotated[int, about("Lines with `markdowns` that have a price.", "items")]
    cases: Annotated[float, about("All cases ordered.", "cases")]
    purchase_cost: Annotated[float, about("What the goods cost.", "money")]
    expected_profit: Annotated[float, about("Of the goods ordered.", "money")]
    expected_waste_cost: Annotated[float, about("What their waste will have cost.", "money")]
    choice_costs: Annotated[float, about("The sum of the lines' `choice_costs`.", "money")] = 0.0
    delivery_fees: Annotated[float, about("Suppliers' fees. No other total has them.", "money")] = (
        0.0
    )


@dataclass(slots=True, kw_only=True)
class OrderSheet:
    """What to order this morning, and what to mark down."""

    date: Annotated[datetime.date, about("The morning of the order.")]
    seed: Annotated[int, about("The seed that was used.", "none")]
    totals: Annotated[OrderTotals, about("The department as a whole.")]
    warnings: Annotated[list[PlanWarning], about("What concerns the request or the history.")]
    assumptions: Annotated[list[Assumption], about("Values that the items did not give.")]
    items: Annotated[list[OrderLine], about("In the order of the request.")]
    suppliers: Annotated[
        list[SupplierOrder], about("For each listed supplier that has items, and delivery date.")
    ] = field(default_factory=list)
    shop: Annotated[Shop | None, about("As in the request.")] = None
    markdowns: Annotated[list[ShelfLot], about("What to mark down, the most urgent first.")] = (
        field(default_factory=list)
    )
    expiring: Annotated[
        list[ShelfLot], about("What will expire and has no marked-down price: waste to expect.")
    ] = field(default_factory=list)
