"""The store rules that have no place in a smooth model."""

import numpy as np

from solver.runtime.errors import Fault
from solver.runtime.phrases import counted
from solver.schema.problem import Problem, catalogue_for

_ADVICE = "Use exact or tssahh, which can"


def grg_faults(problem: Problem) -> list[Fault]:
    """One fault a rule, at the first item that has it."""
    catalogue = catalogue_for(problem)
    items = catalogue.records
    # `delivery_days` are no cause to refuse: the rounded plan takes its orders from the table.
    timed = (items["delivery_interval"] > 0) & ~catalogue.lacks("delivery_interval")
    rules = (
        ("min_facings", "min_facings of 0", items["min_facings"] == 0),
        ("case_size", "case_size", items["case_size"] != 1),
        ("min_order", "min_order", items["min_order"] > 1),
        ("max_order", "max_order", np.isfinite(items["max_order"])),
        ("delivery_interval", "delivery_interval", timed),
    )
    faults = []
    for field, rule, concerned in rules:
        if count := int(concerned.sum()):
            others = f", here and on {counted(count - 1, 'other item')}" if count > 1 else ""
            cause = f"the algorithm grg cannot honour {rule}{others}. {_ADVICE}"
            faults.append(
                catalogue.fault("unsupported_rule", int(concerned.argmax()), field, cause)
            )
    if problem.change_cost and (items["current_facings"] >= 0).any():
        message = f"The algorithm grg cannot honour change_cost. {_ADVICE}."
        faults.append(Fault("unsupported_rule", "change_cost", message))
    return faults
