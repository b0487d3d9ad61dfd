"""freshshelf calibrate, and the flags for reading tables."""

import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from app.commands.common import AddParser, CommandError, load_settings, read_file, write_output
from app.importing.options import HELP, PER_FILE, reading_from
from app.importing.tables.reading import DateOrder, Decimal
from solver import PlanWarning

_FORMATS = ("json", "csv", "table")
_FLAGS: dict[str, dict[str, Any]] = {
    "column": {"action": "append", "default": [], "metavar": "HEADER=FIELD"},
    "sheet": {"metavar": "NAME"},
    "encoding": {"metavar": "NAME"},
    "decimal": {"choices": get_args(Decimal)},
    "date_order": {"choices": get_args(DateOrder)},
}


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "calibrate",
        help="estimate demand from a sales history",
        epilog="To plan from it: freshshelf solve ITEMS --history FILE --shelf-width N",
    )
    parser.add_argument(
        "file", metavar="FILE", help="daily sales as CSV, TSV or XLSX; - for standard input"
    )
    parser.add_argument(
        "--format", choices=_FORMATS, help="by default the ending of the output file, or else table"
    )
    parser.add_argument("-o", "--output", type=Path, help="write to this file")
    add_reading_flags(parser, with_history=False)
    parser.set_defaults(run=run)


def add_reading_flags(parser: ArgumentParser, with_history: bool) -> None:
    group = parser.add_argument_group("reading tables")
    for name, details in _FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", help=HELP[name], **details)
    for name in PER_FILE if with_history else ():
        group.add_argument(
            f"--history-{name}", help=f"As --{name}, for the history.", **_FLAGS[name]
        )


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
        print_warnings(result.warnings)


def refuse_overwriting(output: Path | None, *inputs: str | None) -> None:
    for source in (Path(name) for name in inputs if name):
        if output and output.is_file() and source.is_file() and output.samefile(source):
            raise CommandError(f"{output} is an input. Write to another file.")


def print_warnings(warnings: Iterable[PlanWarning]) -> None:
    for warning in warnings:
        print(textwrap.fill(warning.message, 100, subsequent_indent="  "), file=sys.stderr)
