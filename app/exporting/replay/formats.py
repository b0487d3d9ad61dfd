"""The forms in which a backtest's result can leave the service or the command."""

from dataclasses import fields

from pydantic import TypeAdapter

from app.exporting.replay.labels import replayed_rules
from app.exporting.writers.csv_file import as_csv
from app.exporting.writers.media import FileFormat
from solver import Backtest
from solver.internal import ReplayedDay

BACKTEST_JSON = TypeAdapter(Backtest)
DAY_COLUMNS = [each.name for each in fields(ReplayedDay)]


def render_backtest(result: Backtest, form: FileFormat, picture_width: int | None = None) -> bytes:
    """CSV has a row for each rule and day."""
    if form == "csv":
        return as_csv([["rule", *DAY_COLUMNS], *day_rows(result)])
    if form == "xlsx":
        from app.exporting.replay.workbook import backtest_workbook

        return backtest_workbook(result, day_rows(result))
    if form == "svg":
        from app.exporting.replay.picture import backtest_picture

        return backtest_picture(result, picture_width)
    return BACKTEST_JSON.dump_json(result)


def day_rows(result: Backtest) -> list[list[object]]:
    """The rule's name, and then `DAY_COLUMNS`."""
    return [
        [name, *(getattr(day, column) for column in DAY_COLUMNS)]
        for name, rule in replayed_rules(result).items()
        for day in rule.days
    ]
