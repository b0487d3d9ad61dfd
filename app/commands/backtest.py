"""freshshelf backtest."""

from argparse import Namespace
from datetime import date
from functools import partial
from typing import Any, get_args

from app.commands.order import add_day_flags, with_flags
from app.commands.shared.common import AddParser, load_settings, read_file, refuse_overwriting
from app.commands.shared.output import add_output_flags, for_terminal, format_of, writing
from app.commands.shared.progress import progress_bar
from app.commands.shared.reading import add_reading_flags, print_warnings
from app.importing.json.parsing import is_json_object
from app.importing.json.requests import read_request
from app.importing.requests.order_fields import BACKTEST_HELP, order_fields
from solver import BacktestRequest, backtest
from solver.internal import ParBasis

_FORMATS = ("json", "csv", "xlsx", "svg", "table")


def register(add_parser: AddParser) -> None:
    parser = add_parser("backtest", help="replay a sales history, beside a par level")
    parser.add_argument(
        "file", metavar="ITEMS", help="an item table, or a JSON request; - for standard input"
    )
    parser.add_argument("--history", metavar="FILE", help="the daily sales to replay")
    for name in ("start", "date"):
        parser.add_argument(f"--{name}", type=date.fromisoformat, help=BACKTEST_HELP[name])
    parser.add_argument("--par-factor", type=float, metavar="N", help=BACKTEST_HELP["par_factor"])
    parser.add_argument("--par-basis", choices=get_args(ParBasis), help=BACKTEST_HELP["par_basis"])
    parser.add_argument(
        "--par-extra-days", type=int, metavar="N", help=BACKTEST_HELP["par_extra_days"]
    )
    add_day_flags(parser)
    add_output_flags(parser, _FORMATS)
    add_reading_flags(parser, "history", "suppliers")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from app.exporting.replay.formats import render_backtest
    from app.exporting.replay.table import backtest_as_text
    from app.importing.requests.backtests import backtest_json_of
    from app.importing.requests.orders import OrderFiles, import_orders

    others = {name: getattr(options, name) for name in ("history", "suppliers")}
    refuse_overwriting(options.output, options.file, *others.values())
    form: Any = format_of(options, _FORMATS)
    settings, content = load_settings(), read_file(options.file)
    if is_json_object(content):
        amend = partial(with_flags, options, BACKTEST_HELP)
        asked = read_request(BacktestRequest, content, settings.limits, amend=amend)
    else:
        files = {"items": content} | {k: read_file(name) for k, name in others.items() if name}
        inputs = import_orders(OrderFiles.of(files, options, None), settings)
        data = backtest_json_of(inputs, order_fields(options, *BACKTEST_HELP))
        print_warnings(inputs.warnings, options.verbose)
        asked = read_request(BacktestRequest, data, settings.limits)
    with progress_bar() as bar:
        result = backtest(
            asked, limits=settings.limits, cancelled=bar.interrupted, on_progress=bar.show
        )
    with writing(options.output) as write:
        if form == "table":
            write(for_terminal(backtest_as_text(result), options.output))
        else:
            write(render_backtest(result, form) + (b"\n" if form == "json" else b""))
    if form != "json":
        print_warnings(result.warnings, options.verbose)
