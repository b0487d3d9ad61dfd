"""freshshelf solve."""

import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any, get_args

from app.commands.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
    write_output,
)
from app.commands.progress import solve_in_terminal
from app.commands.reading import add_default_flag, add_reading_flags, print_warnings
from app.commands.stores import is_json_lines, solve_stores
from app.exporting.formats import MEDIA_TYPES, render
from app.importing.json_input import parse_json, problem_from
from app.importing.options import reading_from
from app.settings import Settings
from solver.internal import Algorithm

_OVERRIDES = {
    "shelf_width": (float, "width of the one shelf"),
    "shelf_cost": (float, "cost of a unit of width a day"),
    "change_cost": (float, "cost a day of changing an item's facings"),
    "max_changes": (int, "most items whose facings may change"),
    "seed": (int, "seed of a random algorithm"),
    "iterations": (int, "length of a search"),
    "time_limit": (float, "seconds after which to stop"),
    "max_gap": (float, "proven gap at which exact may stop"),
}


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "solve", help="plan a problem from a file", epilog="A flag overrides the file's field."
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a problem as JSON, an item table as CSV, TSV or XLSX, or JSON Lines of problems; "
        "- for standard input",
    )
    parser.add_argument(
        "--history", metavar="FILE", help="daily sales, which give the items their demand"
    )
    add_default_flag(parser)
    parser.add_argument("--algorithm", choices=get_args(Algorithm))
    for field, (kind, text) in _OVERRIDES.items():
        parser.add_argument(f"--{field.replace('_', '-')}", type=kind, metavar="N", help=text)
    parser.add_argument(
        "--format",
        choices=[*MEDIA_TYPES, "table"],
        help="by default the ending of the output file, or else table",
    )
    parser.add_argument("-o", "--output", type=Path, help="write to this file")
    add_reading_flags(parser, "history")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    settings = load_settings()
    refuse_overwriting(options.output, options.file, options.history)
    ending = options.output.suffix.lower().lstrip(".") if options.output else ""
    form: Any = options.format or (ending if ending in MEDIA_TYPES else "table")
    if form == "xlsx" and not options.output and sys.stdout.isatty():
        raise CommandError("A workbook cannot be shown in a terminal. Add -o plan.xlsx.")
    content = read_file(options.file)
    if is_json_lines(options.file, content):
        solve_stores(content, _flags(options), options, settings)
        return
    read = _from_json if _is_json(options.file, content) else _from_table
    problem = problem_from(read(content, options, settings), settings.limits)
    plan = solve_in_terminal(problem, settings.limits)
    if form == "table":
        from app.exporting.plan_table import plan_as_text

        encoding = "utf-8" if options.output else sys.stdout.encoding
        content = plan_as_text(plan).encode(encoding, "replace")
    else:
        content = render(plan, form) + (b"\n" if form == "json" else b"")
    write_output(content, options.output)


def _is_json(name: str, content: bytes) -> bool:
    start = content[:4096].decode(json.detect_encoding(content), "ignore").lstrip()
    return name.lower().endswith(".json") or start.startswith(("{", "[{"))


def _from_table(content: bytes, options: Namespace, settings: Settings) -> object:
    from app.importing.problems import ImportRequest, import_problem

    asked = ImportRequest(
        items=content,
        reading=reading_from(options),
        history=read_file(options.history) if options.history else None,
        history_reading=reading_from(options, "history_"),
        fields=_flags(options),
        default=options.default,
    )
    imported = import_problem(asked, settings)
    print_warnings(imported.warnings, options.verbose)
    return imported.problem


def _from_json(content: bytes, options: Namespace, settings: Settings) -> object:
    data = _overridden(parse_json(content), options)
    if not (options.history or options.default) or not isinstance(data, dict):
        return data
    from app.importing.defaults import defaults_from
    from app.importing.history import read_history
    from app.importing.joining import join_problem

    if options.default and isinstance(own := data.get("defaults") or {}, dict):
        data = data | {"defaults": own | defaults_from(options.default)}
    if options.history:
        sales = read_history(
            read_file(options.history), reading_from(options, "history_"), settings
        )
        data, warnings = join_problem(data, sales)
        print_warnings(warnings, options.verbose)
    return data


def _flags(options: Namespace) -> dict[str, object]:
    flags = {field: getattr(options, field) for field in ("algorithm", *_OVERRIDES)}
    return {field: value for field, value in flags.items() if value is not None}


def _overridden(data: object, options: Namespace) -> object:
    if not isinstance(data, dict):
        return data
    if options.shelf_width is not None:
        data = data | {"shelves": None}
    return data | _flags(options)
