"""A simulation or a backtest as a workbook."""

from collections.abc import Mapping, Sequence

from app.exporting.replay.labels import gain_in_words, par_in_words, replayed_rules, simulated_rules
from app.exporting.writers.field_styles import described
from app.exporting.writers.xlsx_file import PERCENT, ColumnTitle, Page, as_xlsx
from solver import Backtest, Simulation
from solver.internal import Figures, Played, ReplayedDay, money

_FIGURES = described(Figures)
_HEADINGS = [ColumnTitle(name, style) for name, (style, _) in _FIGURES.items()]


def simulation_workbook(result: Simulation) -> bytes:
    """Each way of ordering, in all and by item."""
    stated = f"On an average day the plan earns {money(result.stated_profit)}."
    notes = [
        stated,
        f"The figures are of {result.days:,} random days, with the seed {result.seed}.",
    ]
    ways = simulated_rules(result)
    summary = Page("Summary", [ColumnTitle("ordering"), *_HEADINGS], _summary(ways))
    return as_xlsx([summary, _items(ways, "ordering"), *_closing(result, notes, {})])


def backtest_workbook(result: Backtest, days: Sequence[Sequence[object]]) -> bytes:
    """Each rule in all, by item and by day."""
    rules, by_day = replayed_rules(result), described(ReplayedDay)
    rows = [[*row, rule.loss] for row, rule in zip(_summary(rules), rules.values(), strict=True)]
    notes = [
        f"The days from {result.start} to {result.end} were replayed."
        + " The replay ended early." * (not result.complete),
        f"The par level is {par_in_words(result)}.",
        *gain_in_words(result),
        *result.notes,
    ]
    headings = [ColumnTitle(name, style) for name, (style, _) in by_day.items()]
    loss = {"loss": "Part of the margin on all demand that it missed."}
    return as_xlsx(
        [
            Page("Summary", [ColumnTitle("rule"), *_HEADINGS, ColumnTitle("loss", PERCENT)], rows),
            _items(rules, "rule"),
            Page("Days", [ColumnTitle("rule"), *headings], days, frozen_columns=2),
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
    return Page(
        "Items", [*map(ColumnTitle, ("id", "name", title)), *_HEADINGS], rows, frozen_columns=3
    )


def _closing(result: Simulation | Backtest, notes: list[str], more: dict[str, str]) -> list[Page]:
    rows = [("Note", note) for note in notes]
    rows += [("Warning", warning.message) for warning in result.warnings]
    rows += [("Assumed", assumption.message) for assumption in result.assumptions]
    meanings = {name: meaning for name, (_, meaning) in _FIGURES.items()} | more
    return [
        Page("Notes", [ColumnTitle("kind"), ColumnTitle("message")], rows),
        Page("Columns", [ColumnTitle("field"), ColumnTitle("meaning")], list(meanings.items())),
    ]
