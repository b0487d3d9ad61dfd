"""The result of a replay."""

from datetime import date

import numpy as np

from solver.demand.notes import about_marked
from solver.ordering.department.goods import assumptions_of
from solver.ordering.department.tally import Tally, earnings_of, share, summary_of
from solver.ordering.replay.par_level import best_par_level
from solver.ordering.replay.record import LEARNING_DAYS
from solver.ordering.replay.rules import DailyOrders, Setting
from solver.ordering.replay.shop import ReplayedShop, empty_shop, fees_of, trade_all
from solver.runtime.arrays import Flags, Floats
from solver.schema.simulation import Backtest, Gain, Replayed, ReplayedDay

_NOTES = (
    "Recorded sales stand for demand. They understate it on days when the shop sold out.",
    "Shelf lives, margins and the way shoppers pick are as the items give them, or assumed. The "
    "history does not confirm them, and each price is taken as fixed.",
    "Each rule starts with one mean day of fresh stock, and sees only what it sold itself and "
    "whether it sold out.",
    f"Days on which an item was not on offer count for no rule. Nor do its first {LEARNING_DAYS} "
    "when it is new or back.",
)
_HINDSIGHT = "The par level has the setting that proved best in hindsight, which no store can know."
_STORE = (
    "The store's line plays its recorded deliveries. It is flattered, since demand that they "
    "failed to serve left no record."
)


def backtest_report(
    setting: Setting, daily: DailyOrders, standing: ReplayedShop, end: int
) -> Backtest:
    """For the days before `end`."""
    asked, goods, record = setting.asked, setting.goods, setting.record
    counted, days = _counted(setting)[:, :end], end - record.start
    par, chosen = best_par_level(goods, asked, setting.world, counted)
    margin = np.maximum(goods.numbers["price"] - goods.numbers["unit_cost"], 0)
    seer = float(margin @ (record.demand[:, :end] * counted).sum(axis=1)) / days
    store, nobody = _store_of(setting, end), np.zeros(len(goods.ids), np.bool_)
    unsold = "The history has no sales to replay for {}."
    return Backtest(
        start=date.fromordinal(record.first_day + record.start),
        end=date.fromordinal(record.first_day + end - 1),
        complete=end == record.demand.shape[1],
        seer_profit=seer,
        freshshelf=_replayed(setting, daily.shop, counted, seer),
        par_level=_replayed(setting, par, counted, seer),
        standing=_replayed(setting, standing, counted, seer),
        store=store and _replayed(setting, store, counted, seer),
        expected_profit=float((daily.expected_profit[:, :end] * counted).sum()) / days,
        expected_waste=float((daily.expected_waste[:, :end] * counted).sum()) / days,
        par_factor=chosen.factor,
        par_basis=chosen.basis,
        par_extra_days=chosen.extra_days,
        par_skip_below=chosen.skip_below,
        gain=_gain(setting, daily.shop, par, counted),
        seed=asked.seed,
        notes=[
            *_NOTES,
            *[_HINDSIGHT] * (asked.par_factor is None or asked.par_basis is None),
            *[_STORE] * (store is not None),
        ],
        warnings=about_marked("not_replayed", goods.ids, counted.sum(axis=1) == 0, unsold),
        assumptions=assumptions_of(goods, nobody, nobody),
    )


def _counted(setting: Setting) -> Flags:
    """A day on which the store is known to close counts as the day before did, for its waste."""
    record = setting.record
    on_offer = record.on_offer.copy()
    for day in np.flatnonzero(~setting.is_open[1 : on_offer.shape[1]]) + 1:
        on_offer[:, day] |= on_offer[:, day - 1]
    # The day of an item's return is its first, though that morning could not know.
    stays = np.pad(record.in_play[:, 1:], ((0, 0), (0, 1)), constant_values=True)
    return np.asarray(on_offer & record.in_play & stays)


def _store_of(setting: Setting, end: int) -> ReplayedShop | None:
    """From the history's first day, so that it starts with the stock that it really had."""
    if (delivered := setting.record.delivered) is None:
        return None
    world = setting.world._replace(in_play=np.ones_like(setting.world.in_play))
    shop, days = empty_shop(world), delivered.shape[1]
    shop.due[:, :days] = delivered
    ordered_on = np.arange(days) + world.terms["lead_time"][:, None]
    shop.ordered[:] = np.take_along_axis(shop.due, ordered_on, axis=1)
    for day in range(end):
        trade_all(world, shop, day, np.zeros(len(delivered), np.bool_))
    return shop


def _counted_tally(setting: Setting, shop: ReplayedShop, counted: Flags) -> Tally:
    window = slice(setting.record.start, counted.shape[1])
    return Tally(*(table[:, window] * counted[:, window] for table in shop.tally))


def _earnings(setting: Setting, shop: ReplayedShop, counted: Flags) -> dict[str, Floats]:
    earned = earnings_of(setting.goods, _counted_tally(setting, shop, counted))
    window = slice(setting.record.start, counted.shape[1])
    earned["order_costs"] -= fees_of(setting.world, shop)[:, window] * counted[:, window]
    return earned


def _gain(setting: Setting, ours: ReplayedShop, par: ReplayedShop, counted: Flags) -> Gain:
    own, other = (_earnings(setting, shop, counted) for shop in (ours, par))
    causes = {name: float((own[name] - other[name]).sum(axis=0).mean()) for name in own}
    return Gain(total=sum(causes.values()), **causes)


def _replayed(setting: Setting, shop: ReplayedShop, counted: Flags, seer: float) -> Replayed:
    goods, record = setting.goods, setting.record
    window = slice(record.start, counted.shape[1])
    tally = _counted_tally(setting, shop, counted)
    profits = np.asarray(sum(_earnings(setting, shop, counted).values()))
    trading = counted[:, window] & setting.is_open[window]
    summary = summary_of(goods, tally, profits, trading.sum(axis=1))
    wasted, sold = tally.expired * (1 - goods.marked_down)[:, None], tally.sold.sum(axis=0)
    columns = {
        "profit": profits.sum(axis=0),
        "ordered": shop.ordered[:, window].sum(axis=0),
        "sales": sold,
        "waste": wasted.sum(axis=0),
        "waste_cost": goods.numbers["unit_cost"] @ wasted,
        "fill_rate": 1 - share(tally.missed.sum(axis=0), sold + tally.missed.sum(axis=0)),
        "sold_out_share": share(tally.sold_out.sum(axis=0), trading.sum(axis=0)),
    }
    days = [
        ReplayedDay(date=date.fromordinal(day), **dict(zip(columns, row, strict=True)))
        for day, row in enumerate(
            np.array([*columns.values()]).T.tolist(), record.first_day + record.start
        )
    ]
    loss = 1 - summary.overall["profit"] / seer if seer > 0 else None
    return Replayed(**summary.overall, items=summary.items, loss=loss, days=days)
