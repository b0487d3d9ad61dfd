"""POST /import, the routes for one file on its own, and the templates."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.exporting.templates import TemplateFormat, TemplateName, template
from app.exporting.writers.media import MEDIA_TYPES
from app.http.answers.files import file_response
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.inputs.queries import ImportQuery, OneFileQuery
from app.http.inputs.uploads import files_of, upload_body
from app.importing.requests.mappings import opened, opened_catalogue
from app.importing.requests.one_file import OneFile, preview_file, read_file
from app.importing.requests.options import names_in, reading_from
from app.importing.requests.problems import ImportRequest, import_problem, import_problems_by_store
from app.schemas.imports import FilePreview, Imported, ReadFile, StoreProblem
from app.settings import Settings
from solver import ProblemError

router = APIRouter(tags=["Files"])

_PARTS = {
    "items": "The item table, as CSV, a workbook or Parquet.",
    "history": "Past sales, as for `POST /calibrate`. They give the items their demand.",
    "shelves": "A row for each shelf, in place of `shelf_width`.",
}
_PROBLEM_FIELDS = {"shelf_width", "shelf_cost", "change_cost", "max_changes"}
_PROBLEM_FIELDS |= {"keep_together", "min_fill"}
_ONE_FILE = {
    "file": "The table, as CSV, a workbook or Parquet.",
    "catalogue": "For a history or counts: the JSON that came with their item table.",
}


@router.post(
    "/import",
    summary="Make a problem from a spreadsheet",
    response_model=Imported,
    responses=refusals(400, 413, 415, 422, 429),
    openapi_extra=upload_body(_PARTS),
)
async def import_table(request: Request, query: Annotated[ImportQuery, Query()]) -> Response:
    """An item table, and perhaps a sales history, become a `problem` to post to `/solve`.

    Send the table as the raw body, or all the files as a form. A fault in a file has the path
    `TABLE:ROW:FIELD`, such as `items:7:price`. `GET /import/template` has files to try.
    """
    admission = admission_of(request)

    def work(body: bytes) -> Response:
        files = files_of(body, request.headers.get("content-type", ""), list(_PARTS))
        fields = query.model_dump(include=_PROBLEM_FIELDS, exclude_none=True)
        if query.category_order:
            fields["category_order"] = names_in(",".join(query.category_order))
        asked = ImportRequest.of(files, query, fields)
        answer = (_by_store if query.each_store else import_problem)(asked, admission.settings)
        return Response(answer.model_dump_json(), media_type=MEDIA_TYPES["json"])

    return await admission.handle(request, work)


def _by_store(asked: ImportRequest, settings: Settings) -> Imported:
    stores = []
    for store, answer in import_problems_by_store(asked, settings):
        if isinstance(answer, ProblemError):
            stores.append(StoreProblem(id=store or "", problem=None, errors=list(answer.faults)))
        elif store is None:
            return answer
        else:
            errors = answer.preview.errors if answer.preview else []
            stores.append(
                StoreProblem(
                    id=store, problem=answer.problem, warnings=answer.warnings, errors=errors
                )
            )
    return Imported(problem=None, warnings=[], stores=stores)


@router.post(
    "/import/preview",
    summary="See how a file is read",
    response_model=FilePreview,
    responses=refusals(400, 413, 415, 422, 429),
    openapi_extra=upload_body(_ONE_FILE),
)
async def preview_table(request: Request, query: Annotated[OneFileQuery, Query()]) -> Response:
    """The first rows as they were written, what each column was taken for, and what is wrong.

    The answer is 200 however unclear the file is. Say what a column is with `column`, by its
    header or its letter, and keep the `mapping` once there are no `errors`.
    """
    return await _of_one_file(request, query, lambda *given: preview_file(*given).model_dump_json())


@router.post(
    "/import/read",
    summary="Read one file as JSON",
    response_model=ReadFile,
    responses=refusals(400, 413, 415, 422, 429),
    openapi_extra=upload_body(_ONE_FILE),
)
async def read_one_table(request: Request, query: Annotated[OneFileQuery, Query()]) -> Response:
    """An item table, a history, stock counts or shelves, as the JSON that the other routes take.

    Nothing is estimated, and an item needs no field but its id.
    """
    return await _of_one_file(
        request, query, lambda *given: read_file(*given).model_dump_json(exclude_unset=True)
    )


async def _of_one_file(
    request: Request, query: OneFileQuery, answer: Callable[[OneFile, Settings], str]
) -> Response:
    admission = admission_of(request)

    def work(body: bytes) -> Response:
        content_type = request.headers.get("content-type", "")
        files = files_of(body, content_type, [query.table, "catalogue"])
        asked = OneFile(
            content=files[query.table],
            table=query.table,
            reading=reading_from(query),
            mapping=opened(query.mapping) if query.mapping else None,
            date=query.date,
            catalogue=opened_catalogue(files.get("catalogue")),
        )
        return Response(answer(asked, admission.settings), media_type=MEDIA_TYPES["json"])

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
        TemplateName,
        Query(description="The item table, the sales history, stock counts or suppliers."),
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
