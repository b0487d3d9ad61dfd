"""Today's order, as the route, the command and a batch all ask for it."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from app.importing.notes import pressing_first
from app.importing.requests.order_fields import with_parties
from solver import Limits, OrderLine, OrderRequest, OrderSheet, ProblemError
from solver.internal import (
    OrderOptions,
    about_items,
    check_order_size,
    order_sheet,
    sales_of,
    validated,
)

if TYPE_CHECKING:
    from app.importing.requests.orders import OrderInputs

_ITEM = re.compile(r"items\[(\d+)\]")


def order_from_json(
    asked: OrderRequest,
    limits: Limits,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> OrderSheet:
    """The sheet, with the warnings that need a look first."""
    sales = sales_of(asked.history) if asked.history else None
    sheet = order_sheet(asked, sales, limits, time_limit, cancelled)
    sheet.warnings = pressing_first(sheet.warnings)
    return sheet


def order_from_files(
    inputs: "OrderInputs",
    fields: Mapping[str, Any],
    limits: Limits,
    time_limit: float | None = None,
) -> OrderSheet:
    """The same, with the files' own warnings too. A faulty item gets a line with its fault."""
    check_order_size(len(inputs.items), limits)
    read = {"items": inputs.items, "defaults": inputs.defaults, "date": inputs.date}
    asked, refused = _without_faulty_items(read | with_parties(inputs.parties, fields))
    sheet = order_sheet(asked, inputs.sales, limits, time_limit)
    for at, (item, fault) in [*sorted(refused.items()), *inputs.faulty.items()]:
        sheet.items.insert(at, _unanswered(inputs.defaults | item, fault))
    faulty = [item["id"] for item, _ in (*refused.values(), *inputs.faulty.values())]
    sheet.totals.items_unanswered += len(faulty)
    named = about_items("faulty_items", faulty, "A fault in a file leaves {} without an order.")
    sheet.warnings = pressing_first([*named, *inputs.warnings, *sheet.warnings])
    return sheet


def _without_faulty_items(
    request: dict[str, Any],
) -> tuple[OrderOptions, dict[int, tuple[dict[str, Any], str]]]:
    """The request, and by their place the items that it had to do without."""
    items = dict(enumerate(request["items"]))
    faulty: dict[int, tuple[dict[str, Any], str]] = {}
    while True:
        try:
            return validated(OrderOptions, request | {"items": [*items.values()]}), faulty
        except ProblemError as error:
            places = list(items)
            paths = [(_ITEM.match(f.path), f) for f in error.faults if f.code != "more_faults"]
            found = {places[int(path[1])]: fault.message for path, fault in paths if path}
            if not all(path for path, _ in paths) or len(found) == len(items):
                raise
            faulty |= {at: (items.pop(at), message) for at, message in found.items()}


def _unanswered(item: Mapping[str, Any], fault: str) -> OrderLine:
    texts: dict[str, Any] = {n: item.get(n) for n in ("id", "name", "category", "supplier")}
    return OrderLine(
        **texts, reason=fault, explanation=f"No order. {fault}", flags=[], markdowns=[], forecast=[]
    )
