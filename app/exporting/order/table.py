"""An order sheet as text for a terminal."""

import textwrap
from collections.abc import Iterator
from datetime import date

from app.exporting.order.rows import deliveries_of
from app.exporting.writers.terminal import aligned, label, printable
from solver import OrderLine, OrderSheet
from solver.internal import chance, counted, day_name, money, roughly, units

_HEADER = ["Item", "Cases", "Order", "Stock", "On arrival", "Demand", "Sells out", "Waste"]


def order_as_text(sheet: OrderSheet, explain: bool = False) -> str:
    """The orders by supplier, then the markdowns and the lines that need a look."""
    totals = sheet.totals
    items = counted(totals.items_ordered, "item")
    blocks = [
        f"Order of {day_name(sheet.date)} {sheet.date.year}: {items} "
        f"for {money(totals.purchase_cost)}, expected to earn {money(totals.expected_profit)}.",
        *_deliveries([lines for lines in deliveries_of(sheet) if lines[0].delivery_date]),
        _section("Mark down today", [(line, _lots(line, priced=True)) for line in sheet.items]),
        _section(
            "Will expire, and has no marked-down price",
            [(line, _lots(line, priced=False)) for line in sheet.items],
        ),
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


def _deliveries(groups: list[list[OrderLine]]) -> Iterator[str]:
    """One set of columns for all, so that the groups line up."""
    header, rule, *rest = aligned([_HEADER, *(_row(line) for lines in groups for line in lines)])
    rows = iter(rest)
    for lines in groups:
        delivery, deadline = (
            lines[0].delivery_date,
            min(line.order_by or date.max for line in lines),
        )
        assert delivery is not None
        title = f"{printable(lines[0].supplier or 'Delivery')}: {day_name(delivery)}"
        yield "\n".join(
            [f"{title}, order by {day_name(deadline)}", header, rule, *(next(rows) for _ in lines)]
        )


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


def _lots(line: OrderLine, priced: bool) -> str:
    return ", ".join(
        f"{units(each.quantity)} "
        + ("on the last day" if each.days_left == 1 else f"with {each.days_left} days left")
        + (f" at {money(each.price)}" if each.price else "")
        for each in line.markdowns
        if bool(each.price) == priced
    )


def _section(title: str, entries: list[tuple[OrderLine, str]]) -> str:
    lines = [
        textwrap.fill(
            printable(f"{line.name or line.id}: {text}"),
            100,
            initial_indent="  ",
            subsequent_indent="    ",
        )
        for line, text in entries
        if text
    ]
    return "\n".join([title, *lines]) if lines else ""
