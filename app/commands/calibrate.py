"""freshshelf calibrate."""

import sys
from argparse import Namespace
from pathlib import Path

from app.commands.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
    write_output,
)
from app.commands.reading import add_reading_flags, print_warnings
from app.importing.options import reading_from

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
    parser.add_argument(
        "--format", choices=_FORMATS, help="by default the ending of the output file, or else table"
    )
    parser.add_argument("-o", "--output", type=Path, help="write to this file")
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from app.exporting.calibration_rows import calibration_csv, calibration_text
    from app.importing.history import read_history
    from solver.internal import calibrated

    refuse_overwriting(options.output, options.file)
    ending = options.output.suffix.lower().lstrip(".") if options.output else ""
    if ending == "xlsx" and not options.format:
        raise CommandError("calibrate writes json, csv or table. A spreadsheet opens the csv.")
    result = calibrated(
        read_history(read_file(options.file), reading_from(options), load_settings())
    )
    form = options.format or (ending if ending in _FORMATS else "table")
    if form == "json":
        content = result.model_dump_json().encode() + b"\n"
    elif form == "csv":
        content = calibration_csv(result)
    else:
        encoding = "utf-8" if options.output else sys.stdout.encoding
        content = calibration_text(result).encode(encoding, "replace")
    write_output(content, options.output)
    if form != "json":
        print_warnings(result.warnings, options.verbose)
