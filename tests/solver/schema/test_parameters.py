"""What a user may set, and what they are told when they set something else."""

import pytest

from solver import Problem, ProblemError, solve
from solver.schema.validation import validated
from tests.support.problems import item


def problem(algorithm, **parameters):
    items = [item(str(number), price=4 + number / 3) for number in range(8)]
    data = {"items": items, "shelf_width": 2.5, "algorithm": algorithm, "parameters": parameters}
    return validated(Problem, data)


@pytest.mark.parametrize(
    ("algorithm", "name", "value", "code", "words"),
    [
        ("sa", "theta", 0.5, "unsupported_parameter", "belongs to grasp, but the algorithm is sa"),
        ("exact", "tabu_length", 0, "unsupported_parameter", "takes no parameters"),
        ("tshh", "end_acceptance", 0.9, "unsupported_parameter", "tabu_length and max_weight"),
        ("grasp", "teta", 0.5, "unknown_field", "Did you mean theta?"),
        ("grasp", "theta", 1.5, "invalid", "at most 1"),
        ("grasp", "starts", True, "invalid", "is true"),
        ("tshh", "tabu_length", 4, "invalid", "at most 3"),
        ("sa", "end_acceptance", 0.9, "conflict", "0.9, above start_acceptance of 0.85"),
        ("grg", "start_from", "gh1", "invalid", "'random' or 'gh3'"),
    ],
)
def test_a_wrong_parameter_is_one_clear_fault(algorithm, name, value, code, words):
    with pytest.raises(ProblemError) as caught:
        problem(algorithm, **{name: value})
    (fault,) = caught.value.faults
    assert (fault.code, fault.path) == (code, f"parameters.{name}")
    assert words in fault.message


@pytest.mark.parametrize(
    ("algorithm", "name", "default", "other"),
    [
        ("grasp", "theta", 0.85, 0),
        ("grasp", "starts", 100, 3),
        ("sa", "start_acceptance", 0.85, 0.01),
        ("sahh", "end_acceptance", 0.01, 1e-9),
        ("tshh", "tabu_length", 2, 0),
        ("tssahh", "max_weight", 4, 0),
        ("grg", "start_from", "random", "gh3"),
    ],
)
def test_a_parameter_has_the_papers_default_and_an_effect(algorithm, name, default, other):
    usual, changed = solve(problem(algorithm)).search, problem(algorithm, **{name: other})
    assert solve(problem(algorithm, **{name: default})).search == usual
    assert solve(changed).search != usual
    assert Problem.model_validate_json(changed.model_dump_json(exclude_none=True)) == changed
