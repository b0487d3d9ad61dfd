"""What each item has this morning: counted or worked out, by age, and on its way."""

from collections import defaultdict

import numpy as np

from solver.ordering.day.terms import DAYS
from solver.ordering.department.demand import ComingDemand
from solver.ordering.department.goods import Goods
from solver.ordering.today.ledger import Ledger
from solver.ordering.today.words import day_name, units
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.order_sheet import Flag
from solver.schema.supply import Lot

_NO_COUNT = "It has no count: give its stock, or a history with its deliveries up to yesterday."


class Stock:
    """Arrays have a row for each item, as in `Department`. `count` fills them."""

    def __init__(self, goods: Goods, demand: ComingDemand, ledger: Ledger, today: int) -> None:
        size = len(goods.ids)
        self._goods, self._demand, self._ledger, self._today = goods, demand, ledger, today
        self.lots, self.due = np.zeros(ledger.lots.shape), np.zeros((size, DAYS))
        self.undated, self.delivered = np.zeros(size), np.zeros(size, dtype=np.bool_)
        self.flags: dict[int, list[Flag]] = defaultdict(list)
        self.unknown: dict[int, str] = {}
        self.worked_out: set[int] = set()
        """The items whose stock was not counted."""
        self.may_lack_delivery = np.zeros(size, dtype=np.bool_)
        """Not counted, and nothing says whether a delivery came this morning."""
        self._take_orders()

    def anchors(self) -> tuple[Ints, Flags]:
        """A delivery day of each item, from today, and where it is only a guess."""
        known = np.where(self.due.any(axis=1), (self.due > 0).argmax(axis=1), np.nan)
        known = np.where(np.isnan(known), self._ledger.last_delivery, known)
        guessed = np.isnan(known)
        return np.where(guessed, self._goods.numbers["lead_time"], known).astype(np.int64), guessed

    def count(self, delivers: Flags) -> None:
        """`delivers` says which items can have had a delivery this morning."""
        ledger, lead = self._ledger, self._goods.numbers["lead_time"]
        self.delivered = delivers & (lead > 0) & (self.due[:, 0] == 0) & (ledger.this_morning == 0)
        orders = self._goods.column("on_order")
        starts = self._goods.days_from(self._today, "first_date", 0)
        for at, stock in enumerate(self._goods.column("stock")):
            if isinstance(stock, tuple):
                self._take_lots(at, stock)
            elif stock is not None:
                self._take_count(at, stock)
            elif ledger.kept[at]:
                self._work_out(at, told_of_orders=orders[at] is not None)
            elif starts[at] <= 0:  # What is not on sale yet needs no count.
                self.unknown[at] = _NO_COUNT

    def _flag(self, at: int, code: str, message: str) -> None:
        self.flags[at].append(Flag(code, message))

    def _take_orders(self) -> None:
        for at, orders in enumerate(self._goods.column("on_order")):
            for each in orders or ():
                day = each.date.toordinal() - self._today
                if day < 0 and each.quantity:
                    message = (
                        f"An order of {units(each.quantity)} was due on {day_name(each.date)}, and "
                        "is taken to have come. If it is late, give its new date."
                    )
                    self._flag(at, "overdue_order", message)
                elif 0 <= day < DAYS:
                    self.due[at, day] += each.quantity
        # A delivery that is on today's record has come, whatever is still listed as on order.
        self.due[:, 0] = np.maximum(self.due[:, 0] - self._ledger.this_morning, 0)

    def _take_lots(self, at: int, lots: tuple[Lot, ...]) -> None:
        for lot in lots:
            if lot.days_left:
                self.lots[at, min(lot.days_left, self._goods.life[at]) - 1] += lot.quantity
        if expired := sum(lot.quantity for lot in lots if not lot.days_left):
            message = f"Take {units(expired)} off the shelf: they are past their last day."
            self._flag(at, "expired_stock", message)
        longest = max((lot.days_left for lot in lots if lot.quantity), default=0)
        if longest > (life := self._goods.numbers["shelf_life"][at]) and longest > 1:
            message = f"A lot has {longest} days left, but counts for its shelf_life of {life:g}."
            self._flag(at, "lot_outlasts_life", message)
        if self._ledger.kept[at] and not self._is_beyond_books(at, self.lots[at].sum()):
            self._compare(at, self.lots[at].sum())

    def _take_count(self, at: int, count: float) -> None:
        if count < 0:
            message = f"Its stock of {units(count)} is taken as 0. Count it."
            self._flag(at, "negative_stock", message)
        elif self._ledger.kept[at] and not self._is_beyond_books(at, count):
            fresh, book = self._compare(at, count), self._ledger.lots[at]
            if book.any():
                self.lots[at] = self._whole(at, book * ((count - fresh) / book.sum()))
            else:
                self.undated[at], self.delivered[at] = count - fresh, False
            self.lots[at, self._goods.life[at] - 1] += fresh
        else:
            self.undated[at] = count

    def _is_beyond_books(self, at: int, count: float) -> bool:
        """Whether some of the count may be from before the deliveries on record."""
        return bool(not self._ledger.complete[at] and count > self._ledger.lots[at].sum())

    def _compare(self, at: int, count: float) -> float:
        """Flags a count that is far from the books. Returns the part that came this morning."""
        book = float(self._whole(at, self._ledger.lots[at]).sum())
        leeway = max(0.25 * book, 0.5 * np.nan_to_num(self._ledger.daily_sales[at]), 2)
        room = 1.5 * np.nan_to_num(self._ledger.largest_delivery[at]) * self.delivered[at]
        if not book - leeway <= count <= book + leeway + room:
            message = (
                f"The count is {units(count)}, but deliveries and sales leave about {units(book)}. "
                "The count was used: check it."
            )
            self._flag(at, "count_mismatch", message)
        return count - book if room and count > book + leeway else 0.0

    def _work_out(self, at: int, told_of_orders: bool) -> None:
        self.lots[at] = self._whole(at, self._ledger.lots[at])
        self.worked_out.add(at)
        if not self._ledger.complete[at]:
            message = (
                f"Deliveries and sales leave {units(self.lots[at].sum())}, but there may be more "
                "from before they were recorded. Count it."
            )
            self._flag(at, "stock_unsure", message)
        self.may_lack_delivery[at] = self.delivered[at] and not told_of_orders

    def _whole(self, at: int, lots: Floats) -> Floats:
        """Whole lots of counted goods, with the same sum if that is whole."""
        return np.diff(np.rint(lots.cumsum()), prepend=0.0) if self._demand.whole[at] else lots
