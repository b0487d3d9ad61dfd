"""POST /evaluate."""

from collections.abc import Mapping

from fastapi import APIRouter, Request, Response
from pydantic import TypeAdapter

from app.deadline import within_time_limit
from app.examples import example_problem
from app.files.json_input import parse_json, refuse_too_many
from app.http.desk import desk_of
from app.http.errors import refusals
from app.http.spec import json_body
from app.schemas.evaluation import EvaluationRequest
from solver import Evaluation, evaluate
from solver.limits import check_count
from solver.validation import validated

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
    desk = desk_of(request)
    limits = desk.settings.limits

    def work(body: bytes) -> Response:
        data = parse_json(body)
        if isinstance(data, Mapping):
            refuse_too_many(data.get("problem"), limits)
            if isinstance(data.get("plan"), list):
                check_count(len(data["plan"]), limits.items, "plan", "entries in its plan")
        asked = validated(EvaluationRequest, data)
        problem = within_time_limit(asked.problem, desk.settings, in_job=False)
        verdict = evaluate(problem, asked.plan, limits=limits)
        return Response(_JSON.dump_json(verdict), media_type="application/json")

    return await desk.handle(request, work)
