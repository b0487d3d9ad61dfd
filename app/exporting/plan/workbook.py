"""A plan as a workbook: its items, a summary, moves, warnings, and what the columns mean."""

from collections.abc import Iterator

from app.exporting.plan.rows import COLUMNS, LEADING, plan_rows
from app.exporting.plan.words import REAL_DAYS, steps_of
from app.exporting.writers.field_styles import described
from app.exporting.writers.xlsx_file import (
    GENERAL,
    TEXT,
    ColumnTitle,
    Page,
    Styled,
    as_xlsx,
)
from solver import ItemPlan, Plan
from solver.internal import ShelfUse

_MEANING = [ColumnTitle("field"), ColumnTitle("meaning")]


def plan_workbook(plan: Plan) -> bytes:
    about = described(ItemPlan)
    headings = [ColumnTitle(name, about[name][0]) for name in COLUMNS]
    notes = [("Warning", warning.message) for warning in plan.warnings]
    notes += [("Assumed", assumption.message) for assumption in plan.assumptions]
    pages = [
        Page("Plan", headings, plan_rows(plan), frozen_columns=2, printed_columns=len(LEADING)),
        Page(
            "Summary",
            [_MEANING[0], ColumnTitle("value", GENERAL), _MEANING[1]],
            list(_summary(plan)),
        ),
        Page("Notes", [ColumnTitle("kind"), ColumnTitle("message")], notes),
        Page("Columns", _MEANING, [(name, about[name][1]) for name in COLUMNS]),
    ]
    if steps := steps_of(plan):
        headings = [
            ColumnTitle("shelf"),
            ColumnTitle("position", GENERAL),
            *map(ColumnTitle, ("id", "name", "do")),
        ]
        moves = [(s.shelf, s.position, s.item.id, s.item.name, s.task) for s in steps]
        first = 0 if plan.shelves else 1
        pages.insert(2, Page("Moves", headings[first:], [move[first:] for move in moves]))
    if plan.shelves:
        headings = [ColumnTitle(name, style) for name, (style, _) in described(ShelfUse).items()]
        rows = [[getattr(shelf, each.title) for each in headings] for shelf in plan.shelves]
        pages.insert(2, Page("Shelves", headings, rows))
    return as_xlsx(pages)


def _summary(plan: Plan) -> Iterator[tuple[object, ...]]:
    parts = {
        "": plan,
        "current.": plan.current,
        "display_rules.": plan.display_rules,
        "totals.": plan.totals,
    }
    for prefix, part in parts.items():
        for name, (style, meaning) in described(type(part)).items() if part else ():
            value = getattr(part, name)
            if isinstance(value, bool):
                value = "yes" if value else "no"
            if name == "rules":
                value = ", ".join(value)
            if prefix + name == "profit":
                meaning = f"On an average day. {meaning} {REAL_DAYS}"
            if name == "seed":  # A cell holds 15 digits, and a seed up to 19.
                value, style = str(value), TEXT
            if isinstance(value, str | int | float):
                yield prefix + name, Styled(value, style), meaning
