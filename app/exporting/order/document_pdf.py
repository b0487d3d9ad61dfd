"""A supplier's document as a PDF. `document.typ` lays out the words that are chosen here."""

import datetime
import unicodedata
from importlib.resources import files
from typing import Any

from app.exporting.order.documents import Consignment, Document, DocumentLine
from app.exporting.writers.pdf_file import as_pdf
from solver.internal import counted, day_name, money, units

_MOST_ADDRESS_LINES = 8
_TURNS_TEXT_ROUND = frozenset(("LRO", "RLO", "LRE", "RLE", "PDF", "LRI", "RLI", "FSI", "PDI"))


def document_pdf(document: Document) -> bytes:
    lines = [line for each in document.deliveries for line in each.lines]
    account = document.account_number and f"Our account: {document.account_number}"
    data = {
        "date": _day(document.date),
        "made": document.date.timetuple()[:3],
        "shop": _party(document.shop_name, document.shop_address, account),
        "supplier": _party(document.supplier_name, document.supplier_address, document.email),
        "has_codes": any(line.supplier_code for line in lines),
        "deliveries": [_delivery(each) for each in document.deliveries],
        "total": money(sum(each.total for each in document.deliveries)),
    }
    return as_pdf((files(__package__) / "document.typ").read_text("utf-8"), data)


def _delivery(delivery: Consignment) -> dict[str, Any]:
    return {
        "date": _day(delivery.date),
        "lines": [_line(line) for line in delivery.lines],
        "count": counted(len(delivery.lines), "line"),
        "cases": units(delivery.cases) if delivery.cases else "",
        "value": money(delivery.value),
        "fee": money(delivery.fee) if delivery.fee else None,
        "total": money(delivery.total),
    }


def _line(line: DocumentLine) -> dict[str, str]:
    def with_unit(amount: float) -> str:
        return f"{units(amount)} {_plain(line.unit)}".strip()

    whole, _, fraction = f"{line.unit_price:,.6f}".partition(".")
    return {
        "code": _plain(line.supplier_code),
        "name": _plain(line.name) or _plain(line.id),
        "id": _plain(line.id),
        "cases": "" if line.cases is None else units(line.cases),
        "size": "loose" if line.case_size is None else with_unit(line.case_size),
        "quantity": with_unit(line.quantity),
        "price": f"{whole}.{fraction.rstrip('0'):0<2}",
        "amount": money(line.amount),
    }


def _party(name: str | None, address: str | None, last: str | None) -> dict[str, Any]:
    lines = [*filter(None, map(_plain, (address or "").splitlines()))]
    lines[_MOST_ADDRESS_LINES - 1 :] = [", ".join(lines[_MOST_ADDRESS_LINES - 1 :])]
    return {"name": _plain(name), "lines": [*filter(None, (*lines, _plain(last)))]}


def _day(day: datetime.date) -> str:
    return f"{day_name(day)} {day.year}"


def _plain(text: str | None) -> str:
    """On one line. The joiners that Persian and Indic scripts need are kept."""
    kept = (
        " " if unicodedata.category(each) in ("Cc", "Cs") else each
        for each in unicodedata.normalize("NFC", text or "")
        if unicodedata.bidirectional(each) not in _TURNS_TEXT_ROUND
    )
    return " ".join("".join(kept).split())
