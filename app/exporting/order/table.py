"""An order sheet as text for a terminal."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from rich.cells import cell_len, set_cell_size

from app.exporting.order.rows import deliveries_of, note_on, supplier_orders
from app.exporting.writers.terminal import aligned, label, printable
from solver import OrderLine, OrderSheet
from solver.internal import ShelfLot, chance, counted, day_name, money, roughly, units

_HEADER = ["Item", "Cases", "Order", "Stock", "On arrival", "Demand", "Sells out", "Waste"]


def order_as_text(sheet: OrderSheet, explain: bool = False) -> str:
    """The orders by supplier, then the markdowns and the lines that need a look."""
    totals = sheet.totals
    items = counted(totals.items_ordered, "item")
    blocks = [
        f"Order of {day_name(sheet.date)} {sheet.date.year}: {items} "
        f"for {money(totals.purchase_cost)}, expected to earn {money(totals.expected_profit)}."
        + f" Delivery fees add {money(totals.delivery_fees)}."
        * bool(totals.delivery_fees),
        *_deliveries(sheet),
        _shelf_list("Mark down today", sheet.markdowns, sheet.date),
        _shelf_list("Waste to expect: these have no marked-down price", sheet.expiring, sheet.date),
        _section(
            "Needs a look (!)",
            [(line, " ".join(flag.message for flag in line.flags)) for line in sheet.items],
        ),
        _section("No order", [(line, line.reason or "") for line in sheet.items]),
    ]
    if explain:
        explained = [(line, line.explanation) for line in sheet.items if not line.reason]
        blocks.append(_section("Why", explained))
        blocks.append("\n".join(textwrap.fill(each.message, 100) for each in sheet.assumptions))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _deliveries(sheet: OrderSheet) -> Iterator[str]:
    """One set of columns for all, so that the groups line up."""
    groups = [lines for lines in deliveries_of(sheet) if lines[0].delivery_date]
    orders = supplier_orders(sheet)
    header, rule, *rest = aligned([_HEADER, *(_row(line) for lines in groups for line in lines)])
    rows = iter(rest)
    for lines in groups:
        delivery, deadline = (
            lines[0].delivery_date,
            min(line.order_by or date.max for line in lines),
        )
        assert delivery is not None
        order = orders.get((lines[0].supplier, delivery))
        name = (order and order.name) or lines[0].supplier or "Delivery"
        title = f"{printable(name)}: {day_name(delivery)}, order by {day_name(deadline)}"
        note = [_filled(note_on(order))] if order else []
        yield "\n".join([title, *note, header, rule, *(next(rows) for _ in lines)])


def _row(line: OrderLine) -> list[str]:
    return [
        label(line.name or line.id) + " (!)" * bool(line.flags),
        "" if line.cases is None else units(line.cases),
        units(line.order_quantity or 0),
        units(line.stock or 0),
        roughly(line.stock_at_delivery or 0),
        roughly(line.demand or 0),
        chance(line.sell_out_chance or 0),
        roughly(line.expected_waste or 0),
    ]


def _shelf_list(title: str, lots: list[ShelfLot], today: date) -> str:
    """To take to the shelf. An id is never cut short."""
    if not lots:
        return ""
    width = max(2, *(cell_len(printable(each.id)) for each in lots))
    rows = [
        [
            f"{set_cell_size(printable(each.id), width)}  {label(each.name or '')}",
            units(each.quantity),
            "today" if each.last_day == today else day_name(each.last_day),
            *([] if each.price is None else [money(each.price)]),
        ]
        for each in lots
    ]
    header = [f"{'Id':{width}}  Item", "How many", "Last day", "Price"]
    return "\n".join([title, *aligned([header[: len(rows[0])], *rows])])


def _section(title: str, entries: list[tuple[OrderLine, str]]) -> str:
    """Lines with the same text share it."""
    names = defaultdict(list)
    for line, text in entries:
        names[text].append(line.name or line.id)
    lines = [_filled(f"{', '.join(own)}: {text}", "  ") for text, own in names.items() if text]
    return "\n".join([title, *lines]) if lines else ""


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), 100, initial_indent=indent, subsequent_indent=indent * 2)
