"""What a solve returns.

These are plain dataclasses, because a plan is built from checked numbers, up to 100,000 rows at a
time. Pydantic reads their annotations for the spec and for JSON.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from solver.schema.fields import MONEY_A_DAY, about
from solver.schema.problem import Algorithm

OPTIMAL_GAP = 1e-9

StopReason = Literal[
    "optimal", "max_gap", "completed", "iterations", "time_limit", "memory_limit", "cancelled"
]
MoveName = Literal["2-opt", "3-opt1", "3-opt2", "4-opt"]


@dataclass(slots=True)
class ItemPlan:
    """What to do with one item, and what follows from it."""

    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("The item's name.")]
    category: Annotated[str | None, about("The item's category.")]
    facings: Annotated[int, about("Facings to give it (s); 0 if it is dropped.", "facings")]
    order_quantity: Annotated[
        int | float,
        about("Size of each order (q); whole, unless the item is sold by weight.", "units"),
    ]
    cases: Annotated[int, about("Size of each order.", "cases")]
    surplus: Annotated[
        float,
        about(
            "Stock to mark down when the next order arrives (r). Whole, except with a "
            "`delivery_interval` or an oversized case.",
            "units",
        ),
    ]
    cycle_length: Annotated[float, about("Time from one order to the next (T).", "days")]
    profit: Annotated[float, about("Both revenues less the five costs (M).", MONEY_A_DAY)]
    sales_per_day: Annotated[float, about("Sales at full price.", "units a day")]
    surplus_per_day: Annotated[float, about("Stock marked down.", "units a day")]
    surplus_share: Annotated[float, about("Part of each order left as surplus.", "share")]
    surplus_loss_per_day: Annotated[
        float, about("What the surplus cost, less what it fetches.", MONEY_A_DAY)
    ]
    revenue_per_day: Annotated[float, about("From sales at full price.", MONEY_A_DAY)]
    surplus_revenue_per_day: Annotated[
        float, about("From surplus; negative with a disposal fee.", MONEY_A_DAY)
    ]
    purchase_cost_per_day: Annotated[float, about("Cost of the goods ordered.", MONEY_A_DAY)]
    order_cost_per_day: Annotated[float, about("Fixed cost of the orders.", MONEY_A_DAY)]
    holding_cost_per_day: Annotated[float, about("Cost of keeping the stock.", MONEY_A_DAY)]
    shelf_cost_per_day: Annotated[float, about("Cost of the width that it takes.", MONEY_A_DAY)]
    days_of_supply: Annotated[float, about("A full display, over the sales a day.", "days")]
    peak_back_room: Annotated[int, about("Part of an order that the display cannot hold.", "units")]
    empty_shelf_days: Annotated[
        float, about("Time between selling out and the next delivery.", "days a cycle")
    ]
    width: Annotated[float, about("Width of all its facings.", "width")]
    shelf: Annotated[str | None, about("Id of its shelf; null without `shelves`, or if dropped.")]
    position: Annotated[
        float | None, about("Its left edge, from the shelf's left end; null if dropped.", "width")
    ]
    next_facing_gain: Annotated[
        float | None,
        about(
            "What one more facing would add to its profit, if there were room and it were "
            "allowed; null if no order would then be valid.",
            MONEY_A_DAY,
        ),
    ]
    facings_change: Annotated[
        int | None, about("`facings` less `current_facings`; null without those.", "facings")
    ]
    gain: Annotated[
        float | None,
        about(
            "Its profit less that of its `current_facings`, before `change_cost`; null without "
            "those.",
            MONEY_A_DAY,
        ),
    ]
    drop_reason: Annotated[str | None, about("Why it has no facings; null if it has some.")]
    assumed: Annotated[
        tuple[str, ...], about("Fields that the item did not give; see the plan's `assumptions`.")
    ]
    refills_per_day: Annotated[
        float | None,
        about(
            "What its full display sells on a delivery's first day, over what it holds. Null only "
            "in a plan that an earlier release stored.",
            "refills a day",
        ),
    ] = None
    refill_cost_per_day: Annotated[float, about("Cost of those refills.", MONEY_A_DAY)] = 0.0


@dataclass(slots=True, kw_only=True)
class Totals:
    """Sums over the items. The plan's profit is both revenues less the six costs."""

    items_stocked: Annotated[int, about("Items with facings.", "items")]
    items_dropped: Annotated[int, about("Items without.", "items")]
    changes: Annotated[int, about("Items whose facings or shelf differ from today's.", "items")]
    facings: Annotated[int, about("All facings.", "facings")]
    cases_per_day: Annotated[float, about("Cases delivered.", "cases a day")]
    sales_per_day: Annotated[float, about("Sales at full price.", "units a day")]
    surplus_per_day: Annotated[float, about("Stock marked down.", "units a day")]
    surplus_share: Annotated[float, about("Part of all units ordered left as surplus.", "share")]
    surplus_loss_per_day: Annotated[
        float, about("What the surplus cost, less what it fetches.", MONEY_A_DAY)
    ]
    revenue_per_day: Annotated[float, about("From sales at full price.", MONEY_A_DAY)]
    surplus_revenue_per_day: Annotated[float, about("From surplus.", MONEY_A_DAY)]
    purchase_cost_per_day: Annotated[float, about("Cost of the goods ordered.", MONEY_A_DAY)]
    order_cost_per_day: Annotated[float, about("Fixed cost of the orders.", MONEY_A_DAY)]
    holding_cost_per_day: Annotated[float, about("Cost of keeping the stock.", MONEY_A_DAY)]
    shelf_cost_per_day: Annotated[float, about("Cost of the width in use.", MONEY_A_DAY)]
    change_cost_per_day: Annotated[float, about("`change_cost` for each change.", MONEY_A_DAY)]
    days_of_supply: Annotated[float, about("All displays full, over the sales a day.", "days")]
    peak_back_room: Annotated[int, about("Back-room stock if all orders arrive at once.", "units")]
    empty_shelf_share: Annotated[
        float, about("Part of the time that a stocked item is sold out, on average.", "share")
    ]
    refills_per_day: Annotated[
        float | None,
        about("Of all displays. Null only in a plan of an earlier release.", "refills a day"),
    ] = None
    refill_cost_per_day: Annotated[float, about("Cost of those refills.", MONEY_A_DAY)] = 0.0


@dataclass(slots=True, kw_only=True)
class ShelfUse:
    """How full one shelf is."""

    id: Annotated[str, about("The shelf's id.")]
    width: Annotated[float, about("Its width.", "width")]
    height: Annotated[float | None, about("Its height, if that was given.", "height")]
    space_used: Annotated[float, about("Width of the facings on it.", "width")]
    space_price: Annotated[
        float, about("What more width on it is worth.", "money a day a unit of width")
    ]


@dataclass(slots=True, kw_only=True)
class Current:
    """Today's facings, with the best orders for them."""

    profit: Annotated[float, about("What they earn.", MONEY_A_DAY)]
    fits: Annotated[bool, about("Whether they fit on the shelf or shelves.")]
    gain: Annotated[float, about("The plan's profit less theirs.", MONEY_A_DAY)]
    space_unused: Annotated[
        float | None, about("Width that they leave empty; null if they do not fit.", "width")
    ] = None
    gain_from_filling: Annotated[
        float | None,
        about(
            "The part of `gain` that is had just by adding facings in that width, with nothing "
            "moved or taken off; null if they do not fit, and in an evaluation.",
            MONEY_A_DAY,
        ),
    ] = None


@dataclass(slots=True, kw_only=True)
class DisplayRules:
    """What `keep_together`, with its `category_order`, and `min_fill` cost."""

    rules: Annotated[list[str], about("The fields that set them.")]
    profit_without: Annotated[float, about("Of the best plan found without them.", MONEY_A_DAY)]
    cost: Annotated[float, about("`profit_without` less the plan's profit.", MONEY_A_DAY)]
    cost_at_most: Annotated[
        float, about("Proven: no plan without them beats this one by more.", MONEY_A_DAY)
    ]


@dataclass(slots=True)
class ShelfMove:
    """One item that whoever resets the shelf has to touch."""

    action: Annotated[
        Literal["remove", "add", "move", "grow", "shrink"],
        about(
            "`move` puts it here with these facings: from `current_shelf`, or if that is null, "
            "from wherever it stands."
        ),
    ]
    id: Annotated[str, about("The item's id.")]
    name: Annotated[str | None, about("The item's name.")]
    shelf: Annotated[str | None, about("Id of its shelf in the plan; null if it has none.")]
    position: Annotated[float | None, about("Its left edge there; null if removed.", "width")]
    facings: Annotated[int, about("Its facings in the plan.", "facings")]
    current_shelf: Annotated[str | None, about("Id of its shelf today, if that was given.")]
    current_facings: Annotated[
        int | None, about("Its facings today, if those were given.", "facings")
    ]


@dataclass(slots=True, kw_only=True)
class PlanWarning:
    """A reason to look twice. All items with one cause share one warning."""

    code: Annotated[str, about("The cause, for programs.")]
    message: Annotated[str, about("The cause and its cure, for people.")]
    item: Annotated[str | None, about("The item's id, if it concerns just one.")] = None


@dataclass(slots=True, kw_only=True)
class Assumption:
    """A value that stood in for a field that items did not give."""

    field: Annotated[str, about("The item field.")]
    source: Annotated[
        Literal["defaults", "built_in"], about("The problem's `defaults`, or freshshelf's own.")
    ]
    value: Annotated[
        float | None, about("The value; null if it differs from item to item.", "the field's")
    ]
    count: Annotated[int, about("How many items it was used for.", "items")]
    message: Annotated[str, about("The same, for people.")]


@dataclass(slots=True, kw_only=True)
class MoveReport:
    """How one kind of move fared. Each count is part of the one before."""

    name: Annotated[
        MoveName,
        about(
            "The paper's name. Items that gain a facing and items that lose one: `2-opt` 1 and 1, "
            "`3-opt1` 1 and 2, `3-opt2` 2 and 1, `4-opt` 2 and 2."
        ),
    ]
    tried: Annotated[int, about("Times that it was selected.", "moves")]
    feasible: Annotated[int, about("Times that it kept the bounds and fitted.", "moves")]
    accepted: Annotated[int, about("Times that it was made.", "moves")]
    improved: Annotated[int, about("Times that it raised the profit.", "moves")]
    new_best: Annotated[int, about("Times that it gave the best plan so far.", "moves")]


@dataclass(slots=True, kw_only=True)
class Cooling:
    """An annealing schedule. At temperature t, a loss of t is accepted once in e times."""

    start_temperature: Annotated[float, about("Calibrated to `start_acceptance`.", MONEY_A_DAY)]
    end_temperature: Annotated[float, about("Calibrated to `end_acceptance`.", MONEY_A_DAY)]
    reached_temperature: Annotated[float, about("Where the run stopped.", MONEY_A_DAY)]


@dataclass(slots=True, kw_only=True)
class SearchReport:
    """What a search or `grg` did on the way to its plan."""

    iterations: Annotated[int, about("Moves tried; for `grg`, starts made.", "moves or starts")]
    starts: Annotated[int, about("Starting points that it searched from.", "starts")]
    start_profit: Annotated[
        float,
        about(
            "Of the plan that it had to beat: that of `gh3`, or for `grg` from random points, the "
            "fewest facings.",
            MONEY_A_DAY,
        ),
    ]
    relaxed_profit: Annotated[
        float | None,
        about(
            "The best that `grg` found with fractional facings, orders and surplus; not a proven "
            "bound. Null for the others, or if it made no start.",
            MONEY_A_DAY,
        ),
    ] = None
    cooling: Annotated[Cooling | None, about("Null unless the run annealed.")] = None
    moves: Annotated[list[MoveReport], about("Each move that it uses; none for `grg`.")]


@dataclass(slots=True, kw_only=True)
class Plan:
    """Facings, orders and surplus for every item, and how good they are proven to be."""

    status: Annotated[
        Literal["optimal", "feasible"], about("`optimal` only when `gap` is at most 1e-9.")
    ]
    profit: Annotated[float, about("The items' profits, less any `change_cost`.", MONEY_A_DAY)]
    upper_bound: Annotated[float, about("Proven: no plan earns more.", MONEY_A_DAY)]
    gap: Annotated[float, about("(upper_bound − profit) over the larger of their sizes.", "share")]
    algorithm: Annotated[Algorithm, about("The algorithm that found it.")]
    seed: Annotated[int, about("The seed that was used.", "none")]
    stop_reason: Annotated[
        StopReason,
        about(
            "`optimal` or `max_gap`: `exact` had its proof. `iterations`: a search made them all. "
            "`completed`: a heuristic ended sooner, with nothing left to try. Otherwise, what cut "
            "the run short or hurried it."
        ),
    ]
    seconds: Annotated[float, about("Time taken, set-up included.", "seconds")]
    search: Annotated[SearchReport | None, about("Null for `exact` and `gh1` to `gh4`.")]
    space_used: Annotated[float, about("Width of all facings.", "width")]
    space_available: Annotated[float, about("Width of the shelf, or of all shelves.", "width")]
    space_price: Annotated[
        float,
        about(
            "What more width is worth at the margin; with `shelves`, on the best of them.",
            "money a day a unit of width",
        ),
    ]
    shelves: Annotated[list[ShelfUse] | None, about("Each shelf; null without `shelves`.")]
    current: Annotated[Current | None, about("Null unless every item has `current_facings`.")]
    totals: Annotated[Totals, about("Sums over the items.")]
    warnings: Annotated[list[PlanWarning], about("Reasons not to trust the plan as it is.")]
    assumptions: Annotated[list[Assumption], about("Values that the items did not give.")]
    items: Annotated[list[ItemPlan], about("In the order of the request.")]
    display_rules: Annotated[
        DisplayRules | None, about("Null without `keep_together` or `min_fill`.")
    ] = None
    moves: Annotated[
        list[ShelfMove] | None,
        about(
            "Each item that changes, or whose facings or shelf today are not known. Shelf by "
            "shelf: first what comes off, then the rest from the left. Null on one shelf if no "
            "item has `current_facings` or `current_shelf`."
        ),
    ] = None
