"""The forms in which a plan can leave the service or the command."""

from typing import Literal

from pydantic import TypeAdapter

from solver import Plan

PlanFormat = Literal["json"]

MEDIA_TYPES: dict[PlanFormat, str] = {"json": "application/json"}

PLAN_JSON = TypeAdapter(Plan)


def render(plan: Plan, form: PlanFormat) -> bytes:
    return PLAN_JSON.dump_json(plan)
