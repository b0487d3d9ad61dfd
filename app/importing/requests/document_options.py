"""The options that ask for suppliers' documents in place of the order sheet."""

from typing import Any

from solver import Fault, ProblemError

DOCUMENT_HELP = {
    "supplier": "The id of a supplier, for the document to send it: pdf, csv or xlsx.",
    "each_supplier": "A document for each supplier from whom something is ordered, as a ZIP.",
    "delivery_date": "Only this delivery goes in a document. By default all do.",
}


def wants_documents(options: Any, form: str) -> bool:
    """`options` is a query or a command's flags. Refuses those that do not go together."""
    given = [name for name in DOCUMENT_HELP if getattr(options, name) not in (None, False)]
    if options.each_supplier and options.supplier is not None:
        raise ProblemError([Fault("conflict", "supplier", "Give supplier or each_supplier.")])
    if given and form not in ("pdf", "csv", "xlsx"):
        cause = f"{given[0]} asks for a document. Set format to pdf, csv or xlsx."
        raise ProblemError([Fault("invalid", "format", cause)])
    return bool(given) or form == "pdf"
