"""POST /backtest."""

import datetime
import json
from dataclasses import asdict, replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from app.http.answers.jobs import accepted
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.inputs.json_or_files import is_json, json_or_upload_body, refuse_file_options
from app.http.inputs.queries import SupplierFileQuery
from app.http.inputs.uploads import files_of
from app.http.jobs import ACCEPTED, IdempotencyKey, single_job
from app.importing.json.requests import read_request
from app.importing.requests.backtests import backtest_json_of
from app.importing.requests.order_fields import BACKTEST_HELP, ORDER_HELP, order_fields
from app.importing.requests.orders import OrderFiles, import_orders
from app.jobs.storage.intake import Submission
from app.routes.orders import DaysQuery
from solver import BacktestRequest
from solver.internal import ParBasis, about, check_backtest

router = APIRouter(tags=["Orders"])

_PARTS = {
    "items": "The item table, as for `POST /orders`.",
    "history": "Daily sales, which stand for demand. Any deliveries in it are replayed too.",
    "suppliers": ORDER_HELP["suppliers"],
}
_SALES = [18, 15, 20, 17, 27, 33, 22, 16, 19, 17, 22, 24, 36, 25] * 2
_EXAMPLE = {
    "summary": "Four invented weeks of pears",
    "value": {
        "items": [{"id": "pears", "price": 2, "unit_cost": 1.2, "shelf_life": 3, "case_size": 6}],
        "history": {
            "date": [f"2025-03-{day:02}" for day in range(3, 31)],
            "id": ["pears"] * len(_SALES),
            "quantity": _SALES,
        },
    },
}


class _Replay(BaseModel):
    start: datetime.date | None = about(BACKTEST_HELP["start"], default=None)
    date: datetime.date | None = about(BACKTEST_HELP["date"], default=None)
    par_factor: float | None = about(BACKTEST_HELP["par_factor"], "ratio", default=None)
    par_basis: ParBasis | None = about(BACKTEST_HELP["par_basis"], default=None)
    par_extra_days: int | None = about(BACKTEST_HELP["par_extra_days"], "days", default=None)


class BacktestQuery(SupplierFileQuery, DaysQuery, _Replay):
    """For an item table and a history."""


@router.post(
    "/backtest",
    summary="Replay a sales history",
    status_code=202,
    responses={**ACCEPTED, **refusals(400, 409, 413, 415, 422, 429, 503)},
    openapi_extra=json_or_upload_body(BacktestRequest, {"pears": _EXAMPLE}, _PARTS),
)
async def submit_backtest(
    request: Request, query: Annotated[BacktestQuery, Query()], key: IdempotencyKey = None
) -> Response:
    """What freshshelf, a par level and a standing plan would each have earned, as a job.

    Send JSON, or a form with `items`, `history` and perhaps `suppliers`. Query options go with
    files only.

    `GET /jobs/{id}` has the result, also as a workbook or a picture.
    """
    admission = admission_of(request)
    settings, content_type = admission.settings, request.headers.get("content-type", "")

    def work(body: bytes) -> Submission:
        if is_json(body, content_type):
            refuse_file_options(request, query)
            warnings = []
        else:
            files = files_of(body, content_type, list(_PARTS))
            inputs = import_orders(OrderFiles.of(files, query, None), settings)
            read = backtest_json_of(inputs, order_fields(query, *BACKTEST_HELP))
            body = json.dumps(read, separators=(",", ":")).encode()
            warnings = [*map(asdict, inputs.warnings)]
        check_backtest(read_request(BacktestRequest, body, settings.limits), settings.limits)
        job = single_job("backtest", None, body, key)
        if not warnings:
            return job
        # Added after the digest is taken, so that a reworded warning makes no other request.
        stored = b'{"file_warnings":%s,%s' % (json.dumps(warnings).encode(), body[1:])
        return replace(job, chunks=[([""], stored)])

    return await accepted(request, await admission.handle(request, work))
