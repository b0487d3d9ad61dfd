"""Suppliers' documents as named files: one, or one for each supplier."""

import datetime
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from typing import Literal, NamedTuple

from app.exporting.order.documents import SupplierPart, parts_of
from app.exporting.writers.terminal import printable
from app.memory import expect_memory, refuse_if_stopped
from solver import Fault, LimitError, OrderSheet, ProblemError

DocumentFormat = Literal["pdf", "csv", "xlsx"]

MOST_PDF_LINES, MOST_PDFS = 2_000, 100
_BYTES_A_PDF_LINE = 200_000
_BYTES_OF_TYPST = 80 * 1024**2
_NOTES = "notes-for-the-buyer.txt"


class NamedFile(NamedTuple):
    name: str
    content: bytes


def document_file(part: SupplierPart, form: DocumentFormat) -> NamedFile:
    """The name says if the order can wait."""
    from app.exporting.order.document_tables import document_csv, document_workbook

    document = part.document()
    if form == "pdf":
        from app.exporting.order.document_pdf import document_pdf

        _check_size(part)
        content = document_pdf(document)
    else:
        content = document_csv(document) if form == "csv" else document_workbook(document)
    later = f"-send-by-{part.waits_until}" if part.waits_until else ""
    return NamedFile(f"order-{document.date}-{_in_file_name(part.id)}{later}.{form}", content)


def _check_size(part: SupplierPart) -> None:
    if len(part.ordered) > MOST_PDF_LINES:
        message = (
            f"The order has {len(part.ordered):,} lines; the limit for a PDF is "
            f"{MOST_PDF_LINES:,}. Ask for csv or xlsx."
        )
        raise LimitError([Fault("limit", "format", message)])
    expect_memory(_BYTES_OF_TYPST + _BYTES_A_PDF_LINE * len(part.ordered))


def _in_file_name(text: str) -> str:
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else "-" for c in text[:40])
    return re.sub("-+", "-", kept).strip("-") or "supplier"


def parts_on(sheet: OrderSheet, day: datetime.date | None) -> list[SupplierPart]:
    """Every supplier's part, or only that day's."""
    parts = [*filter(None, (each.on(day) for each in parts_of(sheet)))]
    if not parts:
        raise ProblemError([Fault("invalid", "delivery_date", f"Nothing is delivered on {day}.")])
    return parts


def document_files(parts: list[SupplierPart], form: DocumentFormat) -> Iterator[NamedFile]:
    """One for each supplier from whom something is ordered. No two names are alike."""
    parts, taken = [each for each in parts if each.ordered], set[str]()
    if form == "pdf" and len(parts) > MOST_PDFS:
        message = f"The order has {len(parts):,} suppliers; the limit for PDFs is {MOST_PDFS}."
        raise LimitError([Fault("limit", "format", f"{message} Ask for csv or xlsx.")])
    for part in parts:
        refuse_if_stopped()
        name, content = document_file(part, form)
        stem, count = name.removesuffix(f".{form}"), 1
        while name.casefold() in taken:
            name = f"{stem}-{(count := count + 1)}.{form}"
        taken.add(name.casefold())
        yield NamedFile(name, content)


def buyers_notes(parts: list[SupplierPart]) -> list[str]:
    """A paragraph for each supplier."""
    return [
        printable(f"{each.name or 'No supplier'}: {' '.join(notes)}")
        for each in parts
        if (notes := each.notes())
    ]


def documents_zip(parts: list[SupplierPart], form: DocumentFormat) -> bytes:
    """With the buyer's notes, which also account for the suppliers that have no document."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in document_files(parts, form):
            archive.writestr(name, content)
        if notes := buyers_notes(parts):
            archive.writestr(_NOTES, "\n\n".join(notes) + "\n")
    return stream.getvalue()
