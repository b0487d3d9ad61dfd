"""GET /examples."""

from typing import Annotated, Any

from fastapi import APIRouter, Path
from pydantic import BaseModel

from app.examples import EXAMPLES, example_problem
from app.http.errors import RefusalError, refusals
from solver.internal import about

router = APIRouter(tags=["Examples"])


class Example(BaseModel):
    """A problem to try."""

    id: str = about("Its name in `/examples/{id}`.")
    description: str = about("What it shows, and where its figures come from.")
    problem: dict[str, Any] = about("A body for `POST /solve`.")


@router.get("/examples", summary="List the examples")
async def list_examples() -> list[Example]:
    """Problems that can be posted to `/solve` as they are."""
    return [
        Example(id=name, description=description, problem=example_problem(name))
        for name, description in EXAMPLES.items()
    ]


@router.get("/examples/{id}", summary="Get one example", responses=refusals(404, 422))
async def get_example(
    name: Annotated[
        str,
        Path(
            alias="id",
            description="The example's id.",
            openapi_examples={name: {"value": name} for name in EXAMPLES},
        ),
    ],
) -> dict[str, Any]:
    """A body for `POST /solve`."""
    if name not in EXAMPLES:
        message = f"There is no example {name[:80]!r}. There are: {', '.join(EXAMPLES)}."
        raise RefusalError(404, "not_found", message)
    return example_problem(name)
