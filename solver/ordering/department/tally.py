"""What happened to each item on each day, and the figures that follow."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.demand.trading import WEEK
from solver.ordering.day.shelf import Passed
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Floats
from solver.runtime.compiled import formula
from solver.schema.simulation import ItemFigures

_MOST_BATCHES = 26


class Tally(NamedTuple):
    """Tables of item by day, or one item's rows."""

    sold: Floats
    missed: Floats
    sold_out: Floats
    """1 on a day on which a shopper found nothing."""
    expired: Floats
    kept: Floats
    """Overnight."""
    deliveries: Floats


def empty_tally(items: int, days: int) -> Tally:
    """All zeros."""
    return Tally(*np.zeros((len(Tally._fields), items, days)))


@formula
def note_day(tally: Tally, cell: Any, delivery: float, passed: Passed) -> None:
    """`cell` is the day's index in the tables."""
    tally.sold[cell], tally.missed[cell] = passed.sold, passed.missed
    tally.sold_out[cell] = passed.missed > 1e-9 * passed.sold
    tally.expired[cell], tally.kept[cell] = passed.expired, passed.kept
    tally.deliveries[cell] = delivery > 0


def earnings_of(goods: Goods, tally: Tally) -> dict[str, Floats]:
    """Item by day, by cause. Stock counts at its cost until it is sold or expires."""
    numbers = goods.numbers
    return {
        "sales": (numbers["price"] - numbers["unit_cost"])[:, None] * tally.sold,
        "waste": -goods.expiry_loss[:, None] * tally.expired,
        "order_costs": -numbers["order_cost"][:, None] * tally.deliveries,
        "holding_costs": -numbers["holding_cost"][:, None] * tally.kept,
    }


def profits_of(goods: Goods, tally: Tally) -> Floats:
    """Item by day."""
    return np.asarray(sum(earnings_of(goods, tally).values()))


@dataclass(frozen=True)
class Summary:
    """The fields of `Figures` for the department, and each item's."""

    overall: dict[str, Any]
    items: list[ItemFigures]


def summary_of(
    goods: Goods, tally: Tally, profits: Floats, open_days: Floats, overhead: float = 0.0
) -> Summary:
    """`open_days` counts each item's days on sale. `overhead` is a cost a day of no one item."""
    days = profits.shape[1]
    sold, missed, sold_out, expired = (table.sum(axis=1) for table in tally[:4])
    marked, wasted = expired * goods.marked_down, expired * (1 - goods.marked_down)
    sums = sold, missed, sold_out, open_days, marked, wasted, wasted * goods.numbers["unit_cost"]
    sold, missed, sold_out, open_days, marked, wasted, cost = (np.append(x, x.sum()) for x in sums)
    profits = np.vstack([profits, profits.sum(axis=0) - overhead])
    mean, reach = profits.mean(axis=1), _reach(profits)
    columns = {
        "profit": mean,
        "low": mean - reach,
        "high": mean + reach,
        "fill_rate": 1 - share(missed, sold + missed),
        "sold_out_share": share(sold_out, open_days),
        "markdown_share": share(marked, sold + marked + wasted),
        "waste_share": share(wasted, sold + marked + wasted),
        "sales_per_day": sold / days,
        "markdowns_per_day": marked / days,
        "waste_per_day": wasted / days,
        "waste_cost": cost / days,
    }
    overall: dict[str, Any]
    rows: list[dict[str, Any]]
    *rows, overall = (
        {name: x if x == x else None for name, x in zip(columns, values, strict=True)}
        for values in np.array(list(columns.values())).T.tolist()
    )
    named = zip(goods.ids, goods.column("name"), rows, strict=True)
    return Summary(overall, [ItemFigures(id=at, name=name, **row) for at, name, row in named])


def share(part: Floats, whole: Floats) -> Floats:
    """0 of nothing."""
    return np.asarray(part / np.where(whole > 0, whole, 1))


def _reach(profits: Floats) -> Floats:
    """Half the 90% interval of each row's mean, from the scatter between runs of whole weeks."""
    from scipy.special import stdtrit

    rows, days = profits.shape
    size = WEEK * max(-(-(days // WEEK) // _MOST_BATCHES), 1)
    if (count := days // size) < 2:
        return np.full(rows, np.nan)
    means = profits[:, : count * size].reshape(rows, count, size).mean(axis=2)
    return np.asarray(stdtrit(count - 1, 0.95) * means.std(axis=1, ddof=1) * np.sqrt(size / days))
