"""The floor for POST /solve: FastAPI validates the request, and returns a plan made earlier."""

import gc

from fastapi import FastAPI

from solver import Plan, Problem, solve

app = FastAPI()
_plans: dict[int, Plan] = {}
gc.set_threshold(50_000)  # As the service does.


@app.post("/solve")
async def ready_plan(problem: Problem) -> Plan:
    if len(problem.items) not in _plans:
        _plans[len(problem.items)] = solve(problem)
        gc.freeze()
    return _plans[len(problem.items)]
