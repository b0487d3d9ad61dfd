"""POST /forecast."""

import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from app.exporting.demand.forecast import ForecastFormat, render_forecast
from app.exporting.writers.media import MEDIA_TYPES
from app.http.answers.files import file_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.inputs.json_or_files import is_json, json_or_upload_body, refuse_file_options
from app.http.inputs.queries import FileQuery
from app.http.inputs.uploads import files_of
from app.importing.json.requests import read_request
from app.importing.notes import pressing_first
from app.importing.requests.calendar import CALENDAR_HELP
from app.importing.requests.forecasts import import_forecast
from app.importing.tables.reading import Decimal
from solver import Forecast, ForecastRequest, forecast
from solver.internal import about, forecast_of

router = APIRouter(tags=["Orders"])

_PARTS = {
    "history": "Daily sales, as for `POST /calibrate`.",
    "items": "An item table, for coming prices, and for new items and their categories.",
}
_PEARS = [18, 17, 20, 21, 27, 33] * 3
_EXAMPLE = {
    "summary": "Three invented weeks without Sundays, and a coming offer",
    "value": {
        "history": {
            "date": [f"2025-03-{day:02}" for day in range(3, 23) if day % 7 != 2],
            "id": ["pears"] * len(_PEARS),
            "quantity": _PEARS,
            "price": [2.0] * len(_PEARS),
        },
        "days": 7,
        "items": [
            {"id": "pears", "offers": [{"start": "2025-03-27", "end": "2025-03-29", "price": 1.5}]}
        ],
    },
}


class CalendarQuery(BaseModel):
    """The calendar, beside files. `calendar_from(query)` takes it."""

    closed_days: list[str] = about(CALENDAR_HELP["closed_days"], default=[])
    country: str | None = about(CALENDAR_HELP["country"], default=None)
    special_dates: list[str] = about(CALENDAR_HELP["special_dates"], default=[])


class _Days(BaseModel):
    format: ForecastFormat = about(
        "`csv` has a row for each item and day.",
        default="json",
    )
    date: datetime.date | None = about(
        "The first day; by default the day after the history ends.", default=None
    )
    days: int | None = about("How many days to forecast; by default 7.", "days", default=None)


class ForecastQuery(FileQuery, CalendarQuery, _Days):
    """For a history, and an item table under the prefix `items_`."""

    items_column: list[str] = about("As `column`, for the item table.", default=[])
    items_where: list[str] = about("As `where`, for the item table.", default=[])
    items_sheet: str | None = about("As `sheet`, for the item table.", default=None)
    items_encoding: str | None = about("As `encoding`, for the item table.", default=None)
    items_decimal: Decimal | None = about("As `decimal`, for the item table.", default=None)


@router.post(
    "/forecast",
    summary="Forecast each day's demand",
    response_model=Forecast,
    responses={200: {"content": {MEDIA_TYPES["csv"]: {}}}, **refusals(400, 413, 415, 422, 429)},
    openapi_extra=json_or_upload_body(ForecastRequest, {"pears": _EXAMPLE}, _PARTS),
)
async def forecast_demand(request: Request, query: Annotated[ForecastQuery, Query()]) -> Response:
    """For each item and coming day, the mean of demand and its 10%, 50% and 90% quantiles.

    Send JSON, or the history file as the raw body, or a form with `history` and `items`.
    Query options other than `format` go with files only.
    """
    admission = admission_of(request)
    settings, content_type = admission.settings, request.headers.get("content-type", "")

    def work(body: bytes) -> Response:
        if is_json(body, content_type):
            refuse_file_options(request, query, "format")
            asked = read_request(ForecastRequest, body, settings.limits)
            result = forecast(asked, limits=settings.limits)
        else:
            files = files_of(body, content_type, list(_PARTS))
            result = forecast_of(*import_forecast(files, query, settings), settings.limits)
        result.warnings = pressing_first(result.warnings)
        return file_response(render_forecast(result, query.format), "forecast", query.format)

    return await admission.handle(request, work)
