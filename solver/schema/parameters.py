"""The settings that belong to one algorithm or a few. A field that is None was not given."""

from typing import Annotated, Literal

from pydantic import Field

from solver.runtime.errors import Fault
from solver.runtime.phrases import listed
from solver.schema.fields import SMALLEST, Input, Number, about, whole

THETA = 0.85
STARTS = 100
START_ACCEPTANCE = 0.85
END_ACCEPTANCE = 0.01
TABU_LENGTH = 2
MAX_WEIGHT = 4

_ANNEALING = ("sa", "sahh", "tssahh")
_TABU = ("tshh", "tssahh")
_USED_BY = {
    "theta": ("grasp",),
    "starts": ("grasp",),
    "start_acceptance": _ANNEALING,
    "end_acceptance": _ANNEALING,
    "tabu_length": _TABU,
    "max_weight": _TABU,
    "start_from": ("grg",),
}

_Acceptance = Annotated[Number, Field(ge=SMALLEST, le=0.999)]


class Parameters(Input):
    """An algorithm's own settings. The defaults are the paper's."""

    theta: Annotated[Number, Field(ge=0, le=1)] | None = about(
        "`grasp`: how greedily a plan is built (θ); 0 is at random, and 1 is `gh3`. Default 0.85.",
        "share",
        default=None,
    )
    starts: Annotated[int, whole(1, 10**6)] | None = about(
        "`grasp`: how many plans are built and improved. They share `iterations`. Default 100.",
        "starts",
        default=None,
    )
    start_acceptance: _Acceptance | None = about(
        "`sa`, `sahh`, `tssahh`: worse moves accepted at the first temperature. Default 0.85.",
        "share",
        default=None,
    )
    end_acceptance: _Acceptance | None = about(
        "`sa`, `sahh`, `tssahh`: worse moves accepted at the last temperature; at most "
        "`start_acceptance`. Default 0.01.",
        "share",
        default=None,
    )
    tabu_length: Annotated[int, whole(0, 3)] | None = about(
        "`tshh`, `tssahh`: how many of the four moves may be tabu at once. Default 2.",
        "moves",
        default=None,
    )
    max_weight: Annotated[int, whole(0, 10**6)] | None = about(
        "`tshh`, `tssahh`: the highest weight that a move can earn. Default 4.",
        "points",
        default=None,
    )
    start_from: Literal["random", "gh3"] | None = about(
        "`grg`: its first starting point; any further ones are random. Default `random`.",
        default=None,
    )


def acceptances_of(parameters: Parameters) -> tuple[float, float]:
    """The shares of worse moves accepted at the first and the last temperature."""
    return (
        parameters.start_acceptance or START_ACCEPTANCE,
        parameters.end_acceptance or END_ACCEPTANCE,
    )


def parameter_faults(parameters: Parameters, algorithm: str) -> list[Fault]:
    """Parameters that the algorithm does not take, or that contradict each other."""
    own = [name for name, users in _USED_BY.items() if algorithm in users]
    takes = f"takes {listed(own)}" if own else "takes no parameters"
    faults = [
        Fault(
            "unsupported_parameter",
            f"parameters.{name}",
            f"parameters.{name} belongs to {listed(_USED_BY[name])}, but the algorithm is "
            f"{algorithm}, which {takes}.",
        )
        for name in parameters.model_dump(exclude_none=True)
        if name not in own
    ]
    start, end = acceptances_of(parameters)
    if end > start and not faults:
        message = f"parameters.end_acceptance is {end:g}, above start_acceptance of {start:g}."
        return [Fault("conflict", "parameters.end_acceptance", message)]
    return faults
