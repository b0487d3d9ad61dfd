"""POST /orders."""

import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from app.examples import example_problem
from app.exporting.order.formats import OrderFormat, render_order
from app.exporting.writers.media import MEDIA_TYPES
from app.http.answers.files import book_file, file_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.inputs.json_or_files import is_json, json_or_upload_body, refuse_file_options
from app.http.inputs.queries import OrderFilesQuery
from app.http.inputs.uploads import files_of
from app.importing.json.requests import read_request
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
}
_EXAMPLE = {
    "summary": "The example department this morning. The figures are invented.",
    "value": {name: example_problem("produce-department")[name] for name in ("defaults", "items")},
}


class DaysQuery(CalendarQuery):
    """What an order and a backtest both take beside files. `order_fields(query)` reads it."""

    weekday_pattern: str | None = about(ORDER_HELP["weekday_pattern"], default=None)
    seed: int | None = about(ORDER_HELP["seed"], "none", default=None)


class _Morning(BaseModel):
    format: OrderFormat = about(
        "`csv` and `xlsx` are by supplier and delivery date.",
        default="json",
    )
    date: datetime.date | None = about(ORDER_HELP["date"], default=None)


class OrderQuery(OrderFilesQuery, DaysQuery, _Morning):
    """For an item table, a history and counts."""


@router.post(
    "/orders",
    summary="Work out today's order",
    response_model=OrderSheet,
    responses={
        200: {"content": {MEDIA_TYPES["csv"]: {}, MEDIA_TYPES["xlsx"]: {}}},
        **refusals(400, 413, 415, 422, 429),
    },
    openapi_extra=json_or_upload_body(OrderRequest, {"produce-department": _EXAMPLE}, _PARTS),
)
async def order_today(request: Request, query: Annotated[OrderQuery, Query()]) -> Response:
    """For each item, the order with the highest expected profit, and what to mark down today.

    Send JSON, or the item table as the raw body, or a form with `items`, `history` and `counts`.
    Query options other than `format` go with files only.

    An item with no count, no known demand or a fault in a file gets a `reason`, and no order.
    """
    admission = admission_of(request)
    settings, content_type = admission.settings, request.headers.get("content-type", "")
    limits, seconds = settings.limits, settings.max_solve_seconds

    def work(body: bytes) -> Response:
        if is_json(body, content_type):
            refuse_file_options(request, query, "format")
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
        return file_response(render_order(sheet, query.format), f"order-{sheet.date}", query.format)

    return await admission.handle(request, work)
