"""POST /evaluate."""

from fastapi import APIRouter, Request, Response
from pydantic import TypeAdapter

from app.examples import example_problem
from app.http.errors import refusals
from app.http.guards.admission import admission_of
from app.http.spec import json_body
from app.importing.json.requests import read_request
from app.schemas.evaluation import EvaluationRequest
from app.time_limits import within_time_limit
from solver import Evaluation, evaluate

router = APIRouter(tags=["Plans"])

_JSON = TypeAdapter(Evaluation)
_EXAMPLE = {
    "summary": "The paper's item, with an order of 91",
    "value": {
        "problem": example_problem("paper-item"),
        "plan": [{"id": "item-1", "facings": 2, "order_quantity": 91, "surplus": 0}],
    },
}


@router.post(
    "/evaluate",
    summary="Judge a plan of your own",
    response_model=Evaluation,
    responses=refusals(400, 413, 415, 422, 429),
    openapi_extra=json_body(EvaluationRequest, {"paper-item": _EXAMPLE}),
)
async def evaluate_plan(request: Request) -> Response:
    """Its profit, and every rule that it breaks. A broken rule is a finding, not an error."""
    admission = admission_of(request)
    limits = admission.settings.limits

    def work(body: bytes) -> Response:
        asked = read_request(EvaluationRequest, body, limits, light=True)
        problem = within_time_limit(asked.problem, admission.settings, in_job=False)
        verdict = evaluate(problem, asked.plan, limits=limits)
        return Response(_JSON.dump_json(verdict), media_type="application/json")

    return await admission.handle(request, work)
