"""freshshelf forecast."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from app.commands.shared.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
)
from app.commands.shared.output import add_output_flags, for_terminal, format_of, write_output
from app.commands.shared.reading import add_reading_flags, flag_of, print_warnings
from app.importing.json.parsing import is_json_object
from app.importing.json.requests import read_request
from app.importing.requests.calendar import CALENDAR_HELP

if TYPE_CHECKING:
    from solver import Forecast

_FORMATS = ("json", "csv", "table")


def register(add_parser: AddParser) -> None:
    parser = add_parser("forecast", help="forecast each day's demand from a sales history")
    parser.add_argument(
        "file",
        metavar="FILE",
        help="daily sales as a table, or a JSON request; - for standard input",
    )
    parser.add_argument("--items", metavar="FILE", help="a table of coming prices and new items")
    parser.add_argument("--date", help="the first day; by default the day after the history ends")
    parser.add_argument("--days", type=int, help="how many days; by default 7")
    add_calendar_flags(parser)
    add_output_flags(parser, _FORMATS)
    add_reading_flags(parser, "items")
    parser.set_defaults(run=run)


def add_calendar_flags(parser: ArgumentParser) -> None:
    """`calendar_from(options)` takes them."""
    parser.add_argument("--country", metavar="CODE", help=CALENDAR_HELP["country"])
    for name in ("closed_days", "special_dates"):
        flag = flag_of(name)
        parser.add_argument(
            flag, action="append", default=[], metavar="LIST", help=CALENDAR_HELP[name]
        )


def run(options: Namespace) -> None:
    from app.exporting.demand.forecast import forecast_text, render_forecast

    refuse_overwriting(options.output, options.file, options.items)
    form = format_of(options, _FORMATS)
    result = _forecast(options)
    if form == "json":
        content = render_forecast(result, "json") + b"\n"
    elif form == "csv":
        content = render_forecast(result, "csv")
    else:
        content = for_terminal(forecast_text(result), options.output)
    write_output(content, options.output)
    if form != "json":
        print_warnings(result.warnings, options.verbose)


def _forecast(options: Namespace) -> "Forecast":
    from app.importing.requests.forecasts import fields_from, import_forecast
    from solver import ForecastRequest, forecast
    from solver.internal import forecast_of

    settings, content = load_settings(), read_file(options.file)
    if is_json_object(content):
        if options.items:
            raise CommandError("--items goes with a table. A JSON request has its own items.")
        flags = fields_from(options)
        asked = read_request(
            ForecastRequest, content, settings.limits, amend=lambda own: own | flags
        )
        return forecast(asked, limits=settings.limits)
    files = {"history": content} | ({"items": read_file(options.items)} if options.items else {})
    return forecast_of(*import_forecast(files, options, settings), settings.limits)
