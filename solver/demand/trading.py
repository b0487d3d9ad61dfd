"""The days on which the store traded, as its sales show them."""

from dataclasses import dataclass

import numpy as np

from solver.demand.silences import CHANCE, chance_of_none
from solver.runtime.arrays import Flags, Floats

WEEK = 7
_BUSY = 5
"""Where this many items usually sell, a day without any sale is a closed day."""
_RECENT_WEEKS = 8
_UNFINISHED_BELOW = 0.6


@dataclass(frozen=True, kw_only=True)
class Trading:
    """The store's days."""

    within: Flags
    """For each day of the table: the history covers it."""
    is_open: Flags
    closed_weekdays: Flags
    """From Monday."""
    unfinished: bool
    """The last day sold so little that it was probably exported before closing."""

    @property
    def open_share(self) -> float:
        """Of the days of a week."""
        return 1 - int(self.closed_weekdays.sum()) / WEEK


def weekday_of(day: int) -> int:
    """Of a date's ordinal; Monday is 0."""
    return (day - 1) % WEEK


def trading_of(sales: Floats, sold_out: Flags, first_day: int, span: int) -> Trading:
    """The tables are item by day, in whole weeks, of which the history covers the last `span`."""
    selling = ((sales > 0) | sold_out).sum(axis=0)
    active = selling > 0
    within = np.arange(len(active)) >= len(active) - span
    if not active.any():
        never = np.zeros(WEEK, dtype=np.bool_)
        return Trading(within=within, is_open=within, closed_weekdays=never, unfinished=False)
    chance = 0.0
    if np.median(selling[active]) < _BUSY and not _never_all_blank(sales, active):
        chance = chance_of_none(float(np.median(sales.sum(axis=0)[active])), 1.0, 0.1)
    closed = _closed_columns(active.reshape(-1, WEEK), within.reshape(-1, WEEK), chance)
    # One item's stray blank day is for the rule on silences to judge.
    is_open = active.copy() if chance == 0 else active | ~np.tile(closed, len(active) // WEEK)
    is_open &= within
    unfinished = bool(active[-1]) and _is_unfinished(sales[~sold_out[:, -1], -5 * WEEK :])
    is_open[-1] &= not unfinished
    return Trading(
        within=within,
        is_open=is_open,
        closed_weekdays=np.roll(closed, weekday_of(first_day)),
        unfinished=unfinished,
    )


def _never_all_blank(sales: Floats, active: Flags) -> bool:
    """Whether several items sell so regularly that chance would not leave them all unsold."""
    blank = ((sales[:, active] == 0).sum(axis=1) + 1) / (active.sum() + 1)
    return bool((blank < 0.5).sum() > 1 and blank.prod() < CHANCE)


def _closed_columns(active: Flags, within: Flags, chance: float) -> Flags:
    """The weekdays that are blank too regularly for chance. The tables are week by weekday."""
    traded = active.any(axis=1)
    active, within = active[traded][-_RECENT_WEEKS:], within[traded][-_RECENT_WEEKS:]
    blank = within & ~active
    blanks, weeks = blank.sum(axis=0), within.sum(axis=0)
    lately = ~active[-3:].any(axis=0)
    # A store that opens on the Sundays before Christmas is still closed on Sundays.
    mostly = (blanks >= 0.75 * weeks) & ~active[-2:].all(axis=0)
    mostly &= active[:, mostly].sum() <= 0.1 * active.sum()
    suspect = (lately | mostly) & (blanks >= 2)
    if chance > 0:
        others = blanks[~suspect].sum() / (weeks[~suspect].sum() + 1)
        chance = max(chance, others)
    return np.asarray(suspect & (chance**blanks < CHANCE))


def _is_unfinished(sales: Floats) -> bool:
    """Whether most items fell far short of their weekday on the last day, and only then."""
    total = sales.sum(axis=0)
    before = total[-1 - WEEK :: -WEEK]
    if (before > 0).sum() < 2 or total[-1] >= _UNFINISHED_BELOW * before[before > 0].min():
        return False
    usual = np.median(before[before > 0])
    paired = (total[WEEK:-1] > 0) & (total[: -1 - WEEK] > 0)
    changes = np.log(total[WEEK:-1][paired] / total[: -1 - WEEK][paired])
    # The median change from week to week is about one standard deviation of a day.
    scatter = max(np.median(np.abs(changes)), usual**-0.5)
    shortfall = np.log(max(total[-1], 1e-9) / usual)
    own = sales[:, -1 - WEEK :: -WEEK].mean(axis=1)
    most = (sales[:, -1] < 0.75 * own).sum() > 0.7 * (own > 0.1 * own.mean()).sum()
    return bool(most and shortfall < -3.5 * scatter and changes[-1] > shortfall / 2)
