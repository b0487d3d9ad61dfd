"""The likely ages of a count that came without them."""

from solver.ordering.rollout.choice import Morning
from solver.ordering.rollout.paths import BY_RULE, Trial, play
from solver.ordering.rollout.timeline import Window, first_days, lay_out_batches
from solver.runtime.arrays import Floats
from solver.runtime.compiled import routine
from solver.runtime.lanes import floor, get, total


@routine
def settle_ages(
    morning: Morning, settled: Window, count: float, delivered: bool, lots: Floats
) -> None:
    """Add `count` to `lots`, aged as on a later morning like this one with about as much stock.

    `delivered` says whether this morning's delivery is in the count.
    """
    item, work, chance, rule, _ = morning
    stock, last_day = work.shelf.stock, work.shelf.last_day
    day = min(-(-settled.start // item.period) * item.period, settled.stop - 1)
    lay_out_batches(item, work, lots[:0], 2 * len(work.days))
    first, end = work.days[day - 1].next_first, work.days[day - 1].end
    blocks, shares = chance.blocks, work.tried[:, 1]
    shares[: end - first + 1] = 0
    for block in range(blocks):
        # The day itself is played too, since no order is placed for a day beyond the window.
        trial = Trial(BY_RULE, rule, first_days(day + 1), -1)
        play(item, work, chance.luck, blocks, range(block, block + 1), trial)
        fresh = get(work.due, day) * delivered
        trial = Trial(BY_RULE, rule, first_days(day), -1)
        play(item, work, chance.luck, blocks, range(block, block + 1), trial)
        distance = (get(stock, end - 1) + fresh - count) * (2 / (count + item.step))
        nearness = 1 / ((1 + distance * distance) * (1 + distance * distance))
        for batch in range(first, end):
            shares[batch - first] += total(get(stock, batch) * nearness)
        shares[end - first] += total((get(stock, end - 1) + fresh) * nearness)
    if not shares[end - first] > 0:
        lots[min((item.life - 1) // 2, len(lots) - 1)] += count
        return
    older = 0.0
    for batch in range(first, end + 1):
        upto = count * (shares[batch - first] / shares[end - first])
        upto = min(floor(upto + 0.5), count) if item.whole and upto < count else upto
        left = last_day[batch] - day if batch < end else item.life - 1
        lots[min(left, len(lots) - 1)] += upto - older
        older = upto
