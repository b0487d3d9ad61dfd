"""POST /import, and its templates."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.exporting.formats import MEDIA_TYPES
from app.exporting.templates import TemplateFormat, TemplateName, template
from app.http.admission import admission_of
from app.http.errors import refusals
from app.http.plans import file_response
from app.http.queries import ImportQuery
from app.http.uploads import files_of, upload_body
from app.importing.options import reading_from
from app.importing.problems import ImportRequest, import_problem
from app.schemas.imports import Imported

router = APIRouter(tags=["Files"])

_PARTS = {
    "items": "The item table, as CSV, TSV or XLSX.",
    "history": "Daily sales, as for `POST /calibrate`. They give the items their demand.",
}
_PROBLEM_FIELDS = {"shelf_width", "shelf_cost", "change_cost", "max_changes"}


@router.post(
    "/import",
    summary="Make a problem from a spreadsheet",
    response_model=Imported,
    responses=refusals(400, 413, 415, 422, 429),
    openapi_extra=upload_body(_PARTS),
)
async def import_table(request: Request, query: Annotated[ImportQuery, Query()]) -> Response:
    """An item table, and perhaps a sales history, become a `problem` to post to `/solve`.

    Send the table as the raw body, or both files as a form. A fault in a file has the path
    `TABLE:ROW:FIELD`, such as `items:7:price`. `GET /import/template` has files to try.
    """
    admission = admission_of(request)

    def work(body: bytes) -> Response:
        files = files_of(body, request.headers.get("content-type", ""), list(_PARTS))
        asked = ImportRequest(
            items=files["items"],
            reading=reading_from(query),
            history=files.get("history"),
            history_reading=reading_from(query, "history_"),
            fields=query.model_dump(include=_PROBLEM_FIELDS, exclude_none=True),
            default=query.default,
            preview=query.preview,
        )
        answer = import_problem(asked, admission.settings)
        return Response(answer.model_dump_json(), media_type=MEDIA_TYPES["json"])

    return await admission.handle(request, work)


@router.get(
    "/import/template",
    summary="Download a table to fill in",
    response_class=Response,
    responses={
        200: {"content": {MEDIA_TYPES["csv"]: {}, MEDIA_TYPES["xlsx"]: {}}},
        **refusals(422),
    },
)
def get_template(
    table: Annotated[
        TemplateName, Query(description="The item table or the sales history.")
    ] = "items",
    form: Annotated[
        TemplateFormat, Query(alias="format", description="`xlsx` also explains each column.")
    ] = "csv",
    example: Annotated[
        bool, Query(description="All rows of the example department, not just the first three.")
    ] = False,
) -> Response:
    """The usual columns, with invented rows to replace."""
    return file_response(template(table, form, example), table, form)
