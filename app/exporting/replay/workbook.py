"""A simulation or a backtest as a workbook."""

from collections.abc import Mapping, Sequence

from app.exporting.replay.labels import rules_of, ways_of
from app.exporting.writers.field_styles import described
from app.exporting.writers.xlsx_file import PERCENT, Heading, Page, as_xlsx
from solver import Backtest, Simulation
from solver.internal import Figures, Played, ReplayedDay, money

_FIGURES = described(Figures)
_HEADINGS = [Heading(name, style) for name, (style, _) in _FIGURES.items()]


def simulation_workbook(result: Simulation) -> bytes:
    """Each way of ordering, in all and by item."""
    stated = f"On an average day the plan earns {money(result.stated_profit)}."
    notes = [
        stated,
        f"The figures are of {result.days:,} random days, with the seed {result.seed}.",
    ]
    ways = ways_of(result)
    summary = Page("Summary", [Heading("ordering"), *_HEADINGS], _summary(ways))
    return as_xlsx([summary, _items(ways, "ordering"), *_closing(result, notes, {})])


def backtest_workbook(result: Backtest, days: Sequence[Sequence[object]]) -> bytes:
    """Each rule in all, by item and by day."""
    rules, by_day = rules_of(result), described(ReplayedDay)
    rows = [[*row, rule.loss] for row, rule in zip(_summary(rules), rules.values(), strict=True)]
    notes = [
        f"The days from {result.start} to {result.end} were replayed."
        + " The replay ended early." * (not result.complete),
        f"The par level is {result.par_factor:g} times the {result.par_basis} sales.",
        *result.notes,
    ]
    headings = [Heading(name, style) for name, (style, _) in by_day.items()]
    loss = {"loss": "Part of the margin on all demand that it missed."}
    return as_xlsx(
        [
            Page("Summary", [Heading("rule"), *_HEADINGS, Heading("loss", PERCENT)], rows),
            _items(rules, "rule"),
            Page("Days", [Heading("rule"), *headings], days, frozen_columns=2),
            *_closing(result, notes, loss | {f"Days: {k}": v for k, (_, v) in by_day.items()}),
        ]
    )


def _values(figures: Figures) -> list[object]:
    return [getattr(figures, name) for name in _FIGURES]


def _summary(ways: Mapping[str, Played]) -> list[list[object]]:
    return [[name, *_values(way)] for name, way in ways.items()]


def _items(ways: Mapping[str, Played], title: str) -> Page:
    rows = [
        [item.id, item.name, name, *_values(item)]
        for items in zip(*(way.items for way in ways.values()), strict=True)
        for name, item in zip(ways, items, strict=True)
    ]
    return Page("Items", [*map(Heading, ("id", "name", title)), *_HEADINGS], rows, frozen_columns=3)


def _closing(result: Simulation | Backtest, notes: list[str], more: dict[str, str]) -> list[Page]:
    rows = [("Note", note) for note in notes]
    rows += [("Warning", warning.message) for warning in result.warnings]
    rows += [("Assumed", assumption.message) for assumption in result.assumptions]
    meanings = {name: meaning for name, (_, meaning) in _FIGURES.items()} | more
    return [
        Page("Notes", [Heading("kind"), Heading("message")], rows),
        Page("Columns", [Heading("field"), Heading("meaning")], list(meanings.items())),
    ]
