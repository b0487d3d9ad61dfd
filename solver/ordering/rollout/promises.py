"""The least order that keeps what was promised: a fill rate, an offer's, and a display."""

from solver.ordering.rollout.choice import Morning, served_days, trace, within_limits
from solver.ordering.rollout.timeline import DISPLAY_CHANCE, first_days
from solver.ordering.rollout.tuning import mean_of
from solver.runtime.compiled import routine
from solver.runtime.lanes import above, get, total

_LARGEST = 1e18


@routine
def fewest_promised(morning: Morning) -> float:
    """In steps; the largest order allowed, if none is enough."""
    item, days = morning.item, morning.work.days
    promised = item.min_fill_rate + item.min_display
    for t in served_days(morning):
        promised += days[t].offer.min_fill_rate
    low, high, guess = -1.0, 0.0, days[0].cover / item.step
    while promised > 0 and not _is_enough(morning, high):
        if high >= min(item.most, _LARGEST):
            return high
        low, high = high, within_limits(item, max(2 * high, guess), 1.0)
    while high - low > max(1.0, high * 1e-4):
        middle = (low + high) // 2
        low, high = (low, middle) if _is_enough(morning, middle) else (middle, high)
    return high


@routine
def _is_enough(morning: Morning, steps: float) -> bool:
    item, work, chance, _, _ = morning
    served, order, blocks = served_days(morning), steps * item.step, chance.blocks
    trace(morning, order, first_days(served.stop), 0)
    shortfall = on_offer = 0.0
    for t in served:
        day = work.days[t]
        sold, missed = mean_of(work.trace.sold, t, blocks), mean_of(work.trace.missed, t, blocks)
        shortfall += missed - (1 - item.min_fill_rate + 1e-9) * (sold + missed)
        if day.offer.min_fill_rate > 0:
            on_offer += missed - (1 - day.offer.min_fill_rate + 1e-9) * (sold + missed)
        if item.min_display > 0 and day.mean > 0:
            least = item.min_display * (1 - 1e-6) - day.due - order * (t == served.start)
            shown = 0.0
            for block in range(blocks):
                shown += total(above(get(work.trace.opening, t * blocks + block), least))
            if shown < DISPLAY_CHANCE * chance.paths:
                return False
    return shortfall <= 0 and on_offer <= 0
