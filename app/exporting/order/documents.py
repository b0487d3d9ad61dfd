"""What a supplier is sent. Only the fields here can reach one: no stock, forecast or margin."""

import datetime
import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

from solver import Fault, OrderLine, OrderSheet, ProblemError
from solver.internal import SupplierOrder, day_name, listed, shown


@dataclass(frozen=True, kw_only=True)
class DocumentLine:
    supplier_code: str | None
    id: str
    name: str
    cases: float | None
    """None for loose goods."""
    case_size: float | None
    unit: str | None
    quantity: float
    unit_price: float
    """What the shop pays."""

    @property
    def amount(self) -> float:
        """To the cent, so that the totals are the sums of what is printed."""
        return round(self.quantity * self.unit_price + 1e-9, 2)


@dataclass(frozen=True)
class Consignment:
    """The goods of one delivery date."""

    date: datetime.date
    lines: list[DocumentLine]
    fee: float

    @property
    def cases(self) -> float:
        return math.fsum(line.cases or 0 for line in self.lines)

    @property
    def value(self) -> float:
        return round(math.fsum(line.amount for line in self.lines), 2)

    @property
    def total(self) -> float:
        return round(self.value + self.fee, 2)


@dataclass(frozen=True, kw_only=True)
class Document:
    date: datetime.date
    shop_name: str | None
    shop_address: str | None
    supplier_name: str | None
    supplier_address: str | None
    email: str | None
    account_number: str | None
    deliveries: list[Consignment]
    """Empty if nothing is ordered."""


class SupplierPart:
    """One supplier's part of a sheet. The id is empty for the items that name no supplier."""

    def __init__(
        self, sheet: OrderSheet, id: str, lines: list[OrderLine], orders: list[SupplierOrder]
    ) -> None:
        self.id, self._sheet, self._lines, self._orders = id, sheet, lines, orders
        self.name = (orders[0].name if orders else None) or id
        self.ordered = [line for line in lines if line.order_quantity]
        self.unanswered = [line for line in lines if line.reason]

    @property
    def reason(self) -> str | None:
        """Why there can be no document. One that orders nothing would hide that."""
        return self._lines[0].reason if len(self.unanswered) == len(self._lines) else None

    @property
    def waits_until(self) -> datetime.date | None:
        """The last day to send it, unless that is today."""
        first = min((line.order_by for line in self.ordered if line.order_by), default=None)
        return first if first and first > self._sheet.date else None

    def on(self, day: datetime.date | None) -> "SupplierPart | None":
        """Only that delivery, if there is one."""
        if day is None or self.reason:
            return self
        lines = [line for line in self._lines if line.delivery_date in (day, None)]
        is_due = any(line.delivery_date for line in lines)
        return SupplierPart(self._sheet, self.id, lines, self._orders) if is_due else None

    def days(self) -> list[datetime.date]:
        return sorted({line.delivery_date for line in self._lines if line.delivery_date})

    def document(self) -> Document:
        def day_of(line: OrderLine) -> datetime.date:
            return line.delivery_date or self._sheet.date

        shop, entry = self._sheet.shop, next(iter(self._orders), None)
        fees = {each.delivery_date: each.fee for each in self._orders}
        return Document(
            date=self._sheet.date,
            shop_name=shop.name if shop else None,
            shop_address=shop.address if shop else None,
            supplier_name=self.name or None,
            supplier_address=entry.address if entry else None,
            email=entry.email if entry else None,
            account_number=entry.account_number if entry else None,
            deliveries=[
                Consignment(day, [*map(_line, lines)], fees.get(day, 0.0))
                for day, lines in groupby(sorted(self.ordered, key=day_of), day_of)
            ],
        )

    def notes(self) -> list[str]:
        """What the buyer should know before sending it, and the document does not say."""
        if self.reason:
            return [f"No order. {self.reason}"]
        days = self.days()
        orders = [each for each in self._orders if each.delivery_date in days]
        notes = [each.explanation for each in orders]
        notes += [flag.message for each in orders for flag in each.flags]
        if not orders and not self.ordered:
            notes.append("Order nothing.")
        if self.waits_until:
            notes.append(f"It can wait until {day_name(self.waits_until)}, when you know more.")
        if flagged := [line.name or line.id for line in self._lines if line.flags]:
            notes.append(f"On the order sheet, look at {listed(flagged)}.")
        if self.unanswered:
            names = listed([line.name or line.id for line in self.unanswered])
            notes.append(f"It leaves out {names}. {self.unanswered[0].reason}")
        return notes


def _line(line: OrderLine) -> DocumentLine:
    is_loose = line.cases is None
    return DocumentLine(
        supplier_code=line.supplier_code,
        id=line.id,
        name=line.name or line.id,
        cases=line.cases,
        case_size=None if is_loose else line.case_size or 1,
        unit=line.unit or ("by weight" if line.sold_by == "weight" else None),
        quantity=line.order_quantity or 0,
        unit_price=line.unit_cost or 0,
    )


def parts_of(sheet: OrderSheet) -> list[SupplierPart]:
    """In the order of their ids."""
    lines, orders = defaultdict(list), defaultdict(list)
    for line in sheet.items:
        lines[line.supplier or ""].append(line)
    for order in sheet.suppliers:
        orders[order.id].append(order)
    ids = sorted(lines, key=lambda each: (not each, each.casefold()))
    return [SupplierPart(sheet, each, lines[each], orders[each]) for each in ids]


def part_for(sheet: OrderSheet, supplier: str | None, day: datetime.date | None) -> SupplierPart:
    """By its id, or else by its name. None will do where there is only one."""
    parts = parts_of(sheet)
    wanted = (supplier or "").casefold()
    found = [each for each in parts if supplier in (None, each.id)]
    found = found or [e for e in parts if wanted in (e.id.casefold(), e.name.casefold())]
    ids = listed([shown(each.id) for each in parts])
    if supplier is None and len(found) > 1:
        cause = f"A document is for one supplier. Set supplier to one of {ids}, or each_supplier."
        raise ProblemError([Fault("missing", "supplier", cause)])
    if len(found) != 1:
        cause = f"No item has the supplier {shown(supplier)}. The items have {ids}."
        raise ProblemError([Fault("unknown_supplier", "supplier", cause)])
    [part] = found
    if part.reason:
        cause = f"There is no order for {shown(part.name)}. {part.reason}"
        raise ProblemError([Fault("no_order", "supplier", cause)])
    if (chosen := part.on(day)) is None:
        days = listed([str(each) for each in part.days()])
        cause = f"{shown(part.name)} has no delivery on {day}. Today's order is for {days}."
        raise ProblemError([Fault("invalid", "delivery_date", cause)])
    return chosen
