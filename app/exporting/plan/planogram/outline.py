"""A line around each patch: the runs of one category that touch from shelf to shelf."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.exporting.plan.planogram.canvas import INK, add
from app.exporting.writers.terminal import printable


class CategoryRun(NamedTuple):
    """A category's neighbouring items on one shelf, in pixels."""

    category: str
    left: float
    right: float
    top: float
    bottom: float


def draw_outlines(parent: Element, runs: list[CategoryRun]) -> None:
    """`runs` are in order from the top."""
    patches: list[list[CategoryRun]] = []
    latest: dict[str, list[CategoryRun]] = {}
    for run in runs:
        patch = latest.get(run.category)
        if patch is None or not _hangs_from(run, patch[-1]):
            patches.append(patch := [])
            latest[run.category] = patch
        patch.append(run)
    for patch in patches:
        down = [(run.right, y) for run in patch for y in (run.top, run.bottom)]
        up = [(run.left, y) for run in reversed(patch) for y in (run.bottom, run.top)]
        points = " ".join(f"{x:.2f},{y:.2f}" for x, y in down + up)
        style = {"fill": "none", "stroke": INK, "stroke_width": 3.0, "stroke_linejoin": "round"}
        add(
            parent,
            "polygon",
            None,
            points=points,
            data_category=printable(patch[0].category),
            **style,
        )


def _hangs_from(run: CategoryRun, above: CategoryRun) -> bool:
    return (
        run.top == above.bottom and run.left < above.right - 1e-9 and above.left < run.right - 1e-9
    )
