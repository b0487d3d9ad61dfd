"""What is to be planned, and how."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from solver.runtime.errors import Fault, ProblemError, count_of
from solver.schema.catalogue import Catalogue, catalogue_of, duplicate_ids
from solver.schema.fields import Count, Id, Input, NonNegative, Number, Positive, Text, about, whole
from solver.schema.item import MOST_SHELVES, Item, ItemDefaults
from solver.schema.lists import at_most
from solver.schema.parameters import Parameters, parameter_faults
from solver.schema.suppliers import Shop, Suppliers

Algorithm = Literal[
    "exact", "gh1", "gh2", "gh3", "gh4", "grasp", "sa", "sahh", "tshh", "tssahh", "grg"
]

IMMEDIATE_ALGORITHMS = ("exact", "gh1", "gh2", "gh3", "gh4")
"""The service answers with these at once, and runs any other as a job."""
JOB_SECONDS = 60.0

_MOST_UNKNOWN_SHELVES = 10_000
"""Faults beyond these are not even counted."""
_MOST_CATEGORIES = 10_000
_Categories = Annotated[
    tuple[Text, ...], Field(max_length=_MOST_CATEGORIES), at_most(_MOST_CATEGORIES)
]


class Shelf(Input):
    """One shelf of a fixture.
    \f
    Args:
        id: What `allowed_shelves`, `current_shelf` and the plan call it.
        width: In the unit of the items' `facing_width`.
        height: Taller items cannot stand here. By default any item fits.
        demand_factor: Multiplies the demand for whatever stands here.

    Raises:
        pydantic.ValidationError: A field is unknown, missing or out of range.
    """

    id: Id = about("Unique among the shelves. A whole number is taken as text.")
    width: Positive = about("Usable width.", "width")
    height: Positive | None = about(
        "Clear height. By default any item fits.", "height", default=None
    )
    demand_factor: Positive = about(
        "Multiplies the demand for whatever stands here.", "factor", default=1.0
    )


_Shelves = Annotated[
    tuple[Shelf, ...], Field(min_length=1, max_length=MOST_SHELVES), at_most(MOST_SHELVES)
]


class Problem(Input):
    """Items and the shelf that they share. Money is in any one currency, width in any one unit.
    \f
    Args:
        items: The products, as `Item`s or as dictionaries.
        shelf_width: The width of the one shelf. Give this or `shelves`.
        shelves: Several shelves, from top to bottom.
        defaults: Item fields for the items that lack them.
        **rules: The store's rules and the algorithm's settings, each described at its field.

    Raises:
        pydantic.ValidationError: A field is unknown, missing or out of range, or fields do not go
            together, as with a repeated id. The message names each cause.
    """

    items: tuple[Item, ...] = about("The products.", min_length=1)
    shelf_width: Positive | None = about(
        "Width of the one shelf (W). Give this or `shelves`. Widths count as the decimals that "
        "were written: three of 0.1 fit in 0.3.",
        "width",
        default=None,
    )
    shelves: _Shelves | None = about(
        "Several shelves, from top to bottom; each stocked item stands on one. Give this or "
        "`shelf_width`.",
        default=None,
    )
    shelf_cost: NonNegative = about(
        "Cost of the width in use (cs).", "money a unit of width a day", default=0.0
    )
    defaults: ItemDefaults | None = about("Item fields for the items that lack them.", default=None)
    change_cost: NonNegative = about(
        "Charged for each item that does not keep its `current_facings` and `current_shelf`.",
        "money a day",
        default=0.0,
    )
    max_changes: Count | None = about(
        "Most items that may leave their `current_facings` or `current_shelf`.",
        "items",
        default=None,
    )
    keep_together: Annotated[bool, Field(strict=True)] = about(
        "Each `category` is one patch: one run a shelf, on neighbouring shelves, each run "
        "overlapping the one above. An item without a category may stand anywhere.",
        default=False,
    )
    min_fill: Annotated[Number, Field(ge=0, le=1)] | None = about(
        "Each shelf has at least this part of its width in use.", "share", default=None
    )
    category_order: _Categories | None = about(
        "Categories from left to right, on every shelf that they share. It need not name all.",
        default=None,
    )
    algorithm: Algorithm = about(
        "`exact` proves its optimum. `gh1` to `gh4` are the paper's greedy heuristics; "
        "`grasp`, `sa`, `sahh`, `tshh` and `tssahh` its searches; `grg` its gradient baseline.",
        default="exact",
    )
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**63)] = about(
        "Seeds the random algorithms.", "none", default=0
    )
    iterations: Annotated[int, whole(1, 10**15)] | None = about(
        "The length of a search; default 100·n² for n items. For `grg`, its starts; default 10, "
        "or 1 from `gh3`.",
        "moves or starts",
        default=None,
    )
    time_limit: Annotated[Number, Field(gt=0, le=1e7)] | None = about(
        "Stop after this long, set-up included, with the best plan so far. For an answer at once "
        "the default is 10 and the most 30; in a job the default is 60.",
        "seconds",
        default=None,
    )
    max_gap: Annotated[Number, Field(ge=0, le=1)] | None = about(
        "`exact` may stop at this proven gap. Default 0; 0.001 with several shelves, "
        "`max_changes` or `min_fill`.",
        "share",
        default=None,
    )
    parameters: Parameters | None = about(
        "The algorithm's own settings. By default the paper's.", default=None
    )
    suppliers: Suppliers = about(
        "As for an order, so that one body serves both. A plan ignores them.", default=()
    )
    shop: Shop | None = about("The same.", default=None)

    _catalogue: Catalogue | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        faults = _shelf_faults(self) + _repeated_categories(self.category_order or ())
        if self.parameters:
            faults += parameter_faults(self.parameters, self.algorithm)
        try:
            catalogue = catalogue_for(self)
        except ProblemError as error:
            raise ProblemError([*faults, *error.faults], len(faults) + count_of(error)) from None
        faults += islice(_unknown_shelves(self, catalogue), _MOST_UNKNOWN_SHELVES)
        if faults:
            raise ProblemError(faults)
        return self


def time_limit_of(problem: Problem) -> float:
    """The problem's own limit in seconds, or the default for its algorithm."""
    return problem.time_limit or (
        10.0 if problem.algorithm in IMMEDIATE_ALGORITHMS else JOB_SECONDS
    )


def catalogue_for(problem: Problem) -> Catalogue:
    """The problem's items with their defaults filled in, worked out once."""
    # Pydantic's own way to a private attribute takes as long as a small knapsack.
    known: Catalogue | None = (problem.__pydantic_private__ or {}).get("_catalogue")
    # model_copy() hands the catalogue on, even to a copy that has other items or shelves.
    if (
        known is None
        or known.items is not problem.items
        or known.defaults is not problem.defaults
        or (known.current_shelves and known.demand_factors != _demand_factors(problem))
    ):
        known = catalogue_of(problem.items, problem.defaults, _demand_factors(problem))
        problem._catalogue = known
    return known


def _demand_factors(problem: Problem) -> dict[str, float]:
    return {shelf.id: shelf.demand_factor for shelf in problem.shelves or ()}


def _repeated_categories(order: tuple[str, ...]) -> list[Fault]:
    first: dict[str, int] = {}
    return [
        Fault("conflict", f"category_order[{index}]", f"category_order has {name!r} twice.")
        for index, name in enumerate(order)
        if first.setdefault(name, index) != index
    ]


def _shelf_faults(problem: Problem) -> list[Fault]:
    if problem.shelves is None and problem.shelf_width is None:
        return [Fault("missing", "shelf_width", "Give shelf_width or shelves.")]
    if problem.shelves is not None and problem.shelf_width is not None:
        return [Fault("conflict", "shelves", "Give shelf_width or shelves, not both.")]
    return duplicate_ids([shelf.id for shelf in problem.shelves or ()], "shelves")


def _unknown_shelves(problem: Problem, catalogue: Catalogue) -> Iterator[Fault]:
    if problem.shelves is None:
        return
    known = {shelf.id for shelf in problem.shelves}
    passed = None  # The list of `defaults` is checked once, however many items share it.
    for index, allowed in enumerate(catalogue.allowed_shelves):
        if allowed is None or allowed is passed:
            continue
        if not (unknown := [name for name in allowed if name not in known]):
            passed = allowed
        for name in unknown:
            cause = f"allowed_shelves has {name!r}, which is not the id of any shelf"
            yield catalogue.fault("unknown_shelf", index, "allowed_shelves", cause)
    for index, today in enumerate(catalogue.current_shelves):
        if today is not None and today not in known:
            cause = f"current_shelf is {today!r}, which is not the id of any shelf"
            yield catalogue.fault("unknown_shelf", index, "current_shelf", cause)
