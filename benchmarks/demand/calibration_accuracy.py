"""Do the 90% intervals hold the truth, and what does a plan from the estimates earn?

python -m benchmarks.demand.calibration_accuracy
"""

import argparse
from typing import Any

import numpy as np

from benchmarks.demand.calibration_histories import Simulation, problem_of, simulate
from solver import ItemDecision, Problem, evaluate, solve
from solver.demand.calibration.estimates import Calibration, slope_interval
from solver.demand.calibration.model import fit_demand
from solver.demand.calibration.slopes import SlopeBasis

SCENARIOS: dict[str, dict[str, Any]] = {
    "26 weeks": {},
    "8 weeks": {"days": 56},
    "52 weeks": {"days": 364},
    "26 weeks, drift of 5% a week": {"drift": 0.05},
    "26 weeks, drift of 15% a week": {"drift": 0.15},
    "26 weeks, stock of 1.2 days' demand": {"stock": 1.2},
}


def covered(truth: Simulation, found: Calibration) -> list[list[bool]]:
    """For α, β and σ: whether each fitted interval holds the true value."""
    beta, sigma = found.space_elasticity, found.decay_rate
    checks = (
        (found.demand_scale, truth.demand_scale, ~found.always_sold_out),
        (slope_interval(beta), truth.space_elasticity, beta.basis == SlopeBasis.FITTED),
        (slope_interval(sigma), truth.decay_rate, sigma.basis == SlopeBasis.FITTED),
    )
    return [((i.low <= true) & (true <= i.high))[fitted].tolist() for i, true, fitted in checks]


def share_of_optimum(truth: Simulation, found: Calibration, rules: dict[str, float]) -> float:
    """What the plan from the estimates earns under the true parameters, over the best possible."""
    parameters = (truth.demand_scale, truth.space_elasticity, truth.decay_rate)
    real = Problem.model_validate(problem_of(truth, *parameters, rules))
    estimates = (found.demand_scale.value, found.space_elasticity.value, found.decay_rate.value)
    plan = solve(Problem.model_validate(problem_of(truth, *estimates, rules)))
    last = "cycle_length" if "delivery_interval" in rules else "surplus"
    fields = ("id", "facings", "order_quantity", last)
    decisions = [ItemDecision(**{f: getattr(item, f) for f in fields}) for item in plan.items]
    # A plan that breaks a rule under the true parameters has no profit.
    return (evaluate(real, decisions).profit or 0.0) / solve(real).profit


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    seeds = range(1000, 1000 + parser.parse_args().seeds)
    print("| History | α | β | σ | Profit, any time (worst) | Profit, daily deliveries (worst) |")
    for name, options in SCENARIOS.items():
        truths = [simulate(seed, **options) for seed in seeds]
        runs = [(truth, fit_demand(truth.history, truth.known)) for truth in truths]
        hits = zip(*(covered(*run) for run in runs), strict=True)
        cells = [f"{np.concatenate(each).mean():.1%}" for each in hits]
        for rules in ({}, {"delivery_interval": 1.0}):
            shares = [share_of_optimum(*run, rules) for run in runs]
            cells.append(f"{np.mean(shares):.2%} ({min(shares):.2%})")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
