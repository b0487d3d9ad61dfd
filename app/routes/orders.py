"""POST /orders."""

import datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from app.examples import example_problem
from app.exporting.order.document_files import (
    DocumentFormat,
    document_file,
    documents_zip,
    parts_on,
)
from app.exporting.order.documents import part_for
from app.exporting.order.formats import OrderFormat, render_order
from app.exporting.writers.media import DOCUMENT_TYPES, MEDIA_TYPES
from app.http.answers.files import book_file, download, file_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.inputs.json_or_files import is_json, json_or_upload_body, refuse_file_options
from app.http.inputs.queries import OrderFilesQuery
from app.http.inputs.uploads import files_of
from app.importing.json.requests import read_request
from app.importing.requests.document_options import DOCUMENT_HELP, wants_documents
from app.importing.requests.order_fields import ORDER_HELP, order_fields
from app.importing.requests.orders import OrderFiles, import_orders
from app.ordering import order_from_files, order_from_json
from app.routes.forecast import CalendarQuery
from solver import OrderRequest, OrderSheet
from solver.internal import about

router = APIRouter(tags=["Orders"])

_PARTS = {
    "items": "The item table, as for `POST /import`. It needs no widths.",
    "history": "Daily sales, from which demand is forecast.",
    "counts": "This morning's stock: ids and counts, and perhaps days left and orders due.",
    "suppliers": ORDER_HELP["suppliers"],
}
_FILES = (MEDIA_TYPES["csv"], MEDIA_TYPES["xlsx"], *DOCUMENT_TYPES.values())
_EXAMPLE = {
    "summary": "The example department this morning. The figures are invented.",
    "value": {
        name: example_problem("produce-department")[name]
        for name in ("shop", "suppliers", "defaults", "items")
    },
}


class DaysQuery(CalendarQuery):
    """What an order and a backtest both take beside files. `order_fields(query)` reads it."""

    weekday_pattern: str | None = about(ORDER_HELP["weekday_pattern"], default=None)
    seed: int | None = about(ORDER_HELP["seed"], "none", default=None)


class _Morning(BaseModel):
    format: Literal[OrderFormat, "pdf"] = about(
        "`csv` and `xlsx` are by supplier and delivery date. `pdf` is a supplier's document.",
        default="json",
    )
    supplier: str | None = about(DOCUMENT_HELP["supplier"], default=None)
    each_supplier: bool = about(DOCUMENT_HELP["each_supplier"], default=False)
    delivery_date: datetime.date | None = about(DOCUMENT_HELP["delivery_date"], default=None)
    date: datetime.date | None = about(ORDER_HELP["date"], default=None)
    shop_name: str | None = about(ORDER_HELP["shop_name"], default=None)
    shop_address: str | None = about(ORDER_HELP["shop_address"], default=None)


class OrderQuery(OrderFilesQuery, DaysQuery, _Morning):
    """For an item table, a history and counts."""


@router.post(
    "/orders",
    summary="Work out today's order",
    response_model=OrderSheet,
    responses={
        200: {"content": {kind: {} for kind in _FILES}},
        **refusals(400, 413, 415, 422, 429),
    },
    openapi_extra=json_or_upload_body(OrderRequest, {"produce-department": _EXAMPLE}, _PARTS),
)
async def order_today(request: Request, query: Annotated[OrderQuery, Query()]) -> Response:
    """For each item, the order with the highest expected profit, and what to mark down today.

    Send JSON, or the item table as the raw body, or a form with `items`, `history`, `counts`
    and `suppliers`.

    `supplier` gives the document to send, in place of the sheet. With JSON, the query takes only
    `format`, `supplier`, `each_supplier` and `delivery_date`.

    An item with no count, no known demand or a fault in a file gets a `reason`, and no order.
    """
    admission = admission_of(request)
    settings, content_type = admission.settings, request.headers.get("content-type", "")
    limits, seconds = settings.limits, settings.max_solve_seconds

    def work(body: bytes) -> Response:
        as_documents = wants_documents(query, query.format)
        if is_json(body, content_type):
            refuse_file_options(request, query, "format", *DOCUMENT_HELP)
            asked = read_request(OrderRequest, body, limits)
            book_file(len(asked.items), query.format)
            sheet = order_from_json(asked, limits, seconds)
        else:
            files = files_of(body, content_type, list(_PARTS))
            inputs = import_orders(
                OrderFiles.of(files, query, query.date, spares_items=True), settings
            )
            book_file(len(inputs.items), query.format)
            sheet = order_from_files(inputs, order_fields(query), limits, seconds)
        form: Any = query.format
        if as_documents:
            return _documents(sheet, query, form)
        return file_response(render_order(sheet, form), f"order-{sheet.date}", form)

    return await admission.handle(request, work)


def _documents(sheet: OrderSheet, query: OrderQuery, form: DocumentFormat) -> Response:
    """A document cannot say which items it leaves out, so a header counts them."""
    if query.each_supplier:
        parts = parts_on(sheet, query.delivery_date)
        response = download(documents_zip(parts, form), f"orders-{sheet.date}.zip")
    else:
        parts = [part_for(sheet, query.supplier, query.delivery_date)]
        name, content = document_file(parts[0], form)
        response = download(content, name)
    response.headers["X-Items-Unanswered"] = str(sum(len(part.unanswered) for part in parts))
    return response
