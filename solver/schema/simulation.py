"""The answers of a simulation and of a backtest, and the request of a backtest."""

import datetime
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from solver.schema.fields import MONEY_A_DAY, Day, Number, about, whole
from solver.schema.history import History
from solver.schema.orders import OrderOptions
from solver.schema.plan import Assumption, PlanWarning

ParBasis = Literal["recent", "weekday"]


@dataclass(slots=True, kw_only=True)
class Figures:
    """What one way of ordering came to."""

    profit: Annotated[float, about("The mean over the days.", MONEY_A_DAY)]
    low: Annotated[
        float | None,
        about("Lower end of its 90% interval; null with under two weeks.", MONEY_A_DAY),
    ]
    high: Annotated[float | None, about("Upper end of that interval.", MONEY_A_DAY)]
    fill_rate: Annotated[float, about("Part of demand that found the item.", "share")]
    sold_out_share: Annotated[float, about("Part of the item-days that sold out.", "share")]
    markdown_share: Annotated[float, about("Part of all units that was marked down.", "share")]
    waste_share: Annotated[float, about("Part of all units that was thrown away.", "share")]
    sales_per_day: Annotated[float, about("Sales at full price.", "units a day")]
    markdowns_per_day: Annotated[float, about("Sales at `discount_price`.", "units a day")]
    waste_per_day: Annotated[float, about("Stock thrown away.", "units a day")]
    waste_cost: Annotated[float, about("What that stock cost.", MONEY_A_DAY)]


@dataclass(slots=True, kw_only=True)
class ItemFigures(Figures):
    """The same for one item."""

    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("The item's name.")]


@dataclass(slots=True, kw_only=True)
class Played(Figures):
    """One way of ordering, in all and by item."""

    items: Annotated[list[ItemFigures], about("In the order of the request.")]


@dataclass(slots=True, kw_only=True)
class Layout:
    """One set of facings on random days. Profits are less the shelf, refills and changes."""

    stated_profit: Annotated[float, about("What a plan says of an average day.", MONEY_A_DAY)]
    standing: Annotated[
        Played, about("The plan to the letter: its order each cycle, with leftovers cleared.")
    ]
    daily: Annotated[Played, about("The same facings, ordered as `POST /orders` would.")]


@dataclass(slots=True, kw_only=True)
class Simulation(Layout):
    """What a plan earns with real shoppers."""

    current: Annotated[
        Layout | None, about("Today's facings; null unless every item has `current_facings`.")
    ]
    days: Annotated[int, about("Days that were counted, after a run-in.", "days")]
    seed: Annotated[int, about("The seed that was used.", "none")]
    warnings: Annotated[list[PlanWarning], about("Reasons not to trust the figures.")]
    assumptions: Annotated[list[Assumption], about("Values that the items did not give.")]


class BacktestOptions(OrderOptions):
    """A department, and the days to replay. Its stock and its own forecasts are ignored."""

    date: Day | None = about(
        "The day after the last to replay. By default the whole history counts.", default=None
    )
    start: Day | None = about(
        "The first day to replay. By default the first 42 are history only, or half of fewer "
        "than 84.",
        default=None,
    )
    par_factor: Annotated[Number, Field(ge=0, le=100)] | None = about(
        "The par level, over the mean sales until the delivery after next. By default the one "
        "that proves best in hindsight.",
        "ratio",
        default=None,
    )
    par_basis: ParBasis | None = about(
        "Those sales are the mean of the last 28 days, or of the same weekdays in four weeks. By "
        "default whichever proves best.",
        default=None,
    )
    par_extra_days: Annotated[int, whole(0, 56)] | None = about(
        "Where an item has an `order_cost`, the par level adds this many days' sales to an order, "
        "and so skips later ones. By default what proves best, or 0 with a `par_factor`.",
        "days",
        default=None,
    )


class BacktestRequest(BacktestOptions):
    """A department and its sales. The fields of a problem are accepted, and ignored."""

    history: History = about("Daily sales, which stand for demand.")


@dataclass(slots=True, kw_only=True)
class ReplayedDay:
    """One day of a replay, over all items."""

    date: Annotated[datetime.date, about("The day.")]
    profit: Annotated[float, about("That day's.", "money")]
    ordered: Annotated[float, about("What was ordered that morning.", "units")]
    sales: Annotated[float, about("At full price.", "units")]
    waste: Annotated[float, about("Thrown away that night.", "units")]
    waste_cost: Annotated[float, about("What that cost.", "money")]
    fill_rate: Annotated[float, about("Part of demand that found the item.", "share")]
    sold_out_share: Annotated[float, about("Part of the items that sold out.", "share")]


@dataclass(slots=True, kw_only=True)
class Replayed(Played):
    """One way of ordering, in all, by item and by day."""

    loss: Annotated[float | None, about("Part of `seer_profit` that it missed.", "share")]
    days: Annotated[list[ReplayedDay], about("From `start` to `end`.")]


@dataclass(slots=True, kw_only=True)
class Gain:
    """What freshshelf earned beyond the par level, by cause. A loss is negative."""

    total: Annotated[float, about("The sum of the others.", MONEY_A_DAY)]
    sales: Annotated[float, about("From the margin on more sales.", MONEY_A_DAY)]
    waste: Annotated[float, about("From less waste and fewer markdowns.", MONEY_A_DAY)]
    order_costs: Annotated[float, about("From fewer orders and delivery fees.", MONEY_A_DAY)]
    holding_costs: Annotated[float, about("From less stock kept overnight.", MONEY_A_DAY)]


@dataclass(slots=True, kw_only=True)
class Backtest:
    """What each way of ordering would have earned on the store's own sales."""

    start: Annotated[datetime.date, about("The first day replayed.")]
    end: Annotated[datetime.date, about("The last.")]
    complete: Annotated[bool, about("False if a cancel or the time limit ended it early.")]
    seer_profit: Annotated[
        float, about("The margin on all demand, with no waste and no other cost.", MONEY_A_DAY)
    ]
    freshshelf: Annotated[Replayed, about("Ordering each morning as `POST /orders` does.")]
    par_level: Annotated[Replayed, about("Ordering up to a multiple of recent sales.")]
    standing: Annotated[Replayed, about("A plan's order to the letter, planned anew each week.")]
    store: Annotated[
        Replayed | None, about("The deliveries on record; null unless every item has them.")
    ]
    expected_profit: Annotated[float, about("What freshshelf's orders promised.", MONEY_A_DAY)]
    expected_waste: Annotated[float, about("The waste that they expected.", "units a day")]
    par_factor: Annotated[float, about("The par level's, as given or as found best.", "ratio")]
    par_basis: Annotated[ParBasis, about("The same.")]
    par_extra_days: Annotated[int, about("The same.", "days")] = 0
    par_skip_below: Annotated[
        float, about("It waits while its order is below this part of a minimum.", "share")
    ] = 0.0
    gain: Annotated[Gain | None, about("Null in results of earlier releases.")] = None
    seed: Annotated[int, about("The seed that was used.", "none")]
    notes: Annotated[list[str], about("What any reader of these figures must know.")]
    warnings: Annotated[list[PlanWarning], about("What concerns the request or the history.")]
    assumptions: Annotated[list[Assumption], about("Values that the items did not give.")]
