"""Problems to try. The produce is real; its figures are invented."""

import json
from importlib.resources import files
from typing import Any

EXAMPLES = {
    "produce-department": "24 fruits and vegetables on one 9 m run, with cases, delivery "
    "days, suppliers with terms, a limit on refills and this morning's counts. It is a body for "
    "/orders too. The figures are invented.",
    "produce-shelves": "The same department on four shelves of different heights, each nearly "
    "full, with every category in one patch. The figures are invented.",
    "paper-item": "The worked example of Bai, Burke and Kendall (2008): order 81 for 54.711 a day.",
}


def example_problem(name: str) -> dict[str, Any]:
    problem: dict[str, Any] = json.loads((files(__name__) / f"{name}.json").read_bytes())
    if "items" in problem:
        return problem
    # Other shelves for the department.
    department = example_problem("produce-department")
    del department["shelf_width"]
    return problem | department


def openapi_examples() -> dict[str, Any]:
    return {
        name: {"summary": name, "description": description, "value": example_problem(name)}
        for name, description in EXAMPLES.items()
    }
