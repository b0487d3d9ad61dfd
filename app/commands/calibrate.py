"""freshshelf calibrate."""

from argparse import Namespace

from app.commands.shared.common import (
    AddParser,
    load_settings,
    read_file,
    refuse_overwriting,
)
from app.commands.shared.output import add_output_flags, for_terminal, format_of, write_output
from app.commands.shared.reading import add_reading_flags, print_warnings
from app.importing.requests.options import reading_from

_FORMATS = ("json", "csv", "table")


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "calibrate",
        help="estimate demand from a sales history",
        epilog="To plan from it: freshshelf solve ITEMS --history FILE --shelf-width N",
    )
    parser.add_argument(
        "file", metavar="FILE", help="past sales as CSV or a workbook; - for standard input"
    )
    add_output_flags(parser, _FORMATS)
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from app.exporting.demand.calibration import calibration_csv, calibration_text
    from app.importing.history import read_history
    from solver.internal import calibrated

    refuse_overwriting(options.output, options.file)
    form = format_of(options, _FORMATS)
    result = calibrated(
        read_history(read_file(options.file), reading_from(options), load_settings())
    )
    if form == "json":
        content = result.model_dump_json().encode() + b"\n"
    elif form == "csv":
        content = calibration_csv(result)
    else:
        content = for_terminal(calibration_text(result), options.output)
    write_output(content, options.output)
    if form != "json":
        print_warnings(result.warnings, options.verbose)
