"""POST /calibrate."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.exporting.demand.calibration import calibration_csv
from app.exporting.writers.media import MEDIA_TYPES
from app.http.answers.files import file_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.inputs.queries import CalibrateQuery
from app.http.inputs.uploads import files_of, upload_body
from app.importing.history import read_history
from app.importing.requests.options import reading_from
from solver import Calibrated
from solver.internal import calibrated

router = APIRouter(tags=["Files"])

_PARTS = {
    "history": "Past sales, as CSV, a workbook or Parquet, with a date, an id and a quantity."
}


@router.post(
    "/calibrate",
    summary="Estimate demand from a sales history",
    response_model=Calibrated,
    responses={200: {"content": {MEDIA_TYPES["csv"]: {}}}, **refusals(400, 413, 415, 422, 429)},
    openapi_extra=upload_body(_PARTS),
)
async def calibrate_history(
    request: Request, query: Annotated[CalibrateQuery, Query()]
) -> Response:
    """Item fields from daily sales. Each estimate is `fitted`, with a 90% interval, or `assumed`.

    Prices, costs, discounted sales, facings, stock age or deliveries, and sold-out flags are used
    where the file has them. To join the result to an item table, send both to `POST /import`.
    """
    admission = admission_of(request)

    def work(body: bytes) -> Response:
        content = files_of(body, request.headers.get("content-type", ""), list(_PARTS))["history"]
        result = calibrated(read_history(content, reading_from(query), admission.settings))
        answer = (
            calibration_csv(result) if query.format == "csv" else result.model_dump_json().encode()
        )
        return file_response(answer, "calibration", query.format)

    return await admission.handle(request, work)
