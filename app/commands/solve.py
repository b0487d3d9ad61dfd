"""freshshelf solve."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain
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
from app.commands.stores import is_json_lines, solve_each_store, solve_stores
from app.exporting.formats import MEDIA_TYPES, PICTURE_WIDTHS, render
from app.importing.json_input import parse_json, problem_from
from app.importing.options import names_in, reading_from
from app.schemas.imports import Imported
from app.settings import Settings
from solver import ProblemError
from solver.internal import Algorithm

_OVERRIDES = {
    "shelf_width": (float, "width of the one shelf"),
    "shelf_cost": (float, "cost of a unit of width a day"),
    "change_cost": (float, "cost a day of changing an item's facings"),
    "max_changes": (int, "most items whose facings may change"),
    "min_fill": (float, "least share of each shelf to fill, from 0 to 1"),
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
        help="a problem as JSON, an item table as CSV or a workbook, or JSON Lines of problems; "
        "- for standard input",
    )
    parser.add_argument(
        "--history", metavar="FILE", help="past sales, which give the items their demand"
    )
    parser.add_argument(
        "--shelves", metavar="FILE", help="a table of shelves, in place of --shelf-width"
    )
    add_default_flag(parser)
    parser.add_argument("--algorithm", choices=get_args(Algorithm))
    for field, (kind, text) in _OVERRIDES.items():
        parser.add_argument(f"--{field.replace('_', '-')}", type=kind, metavar="N", help=text)
    parser.add_argument(
        "--keep-together",
        action="store_true",
        default=None,
        help="each category is one patch on the shelves",
    )
    parser.add_argument(
        "--category-order", type=names_in, metavar="A,B,C", help="categories from left to right"
    )
    parser.add_argument(
        "--format",
        choices=[*MEDIA_TYPES, "table"],
        help="by default the ending of the output file, or else table",
    )
    parser.add_argument("--picture-width", type=int, metavar="PIXELS", help="for svg")
    parser.add_argument("-o", "--output", type=Path, help="write to this file")
    add_reading_flags(parser, "history", "shelves")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    settings, form = load_settings(), _format(options)
    refuse_overwriting(options.output, options.file, options.history, options.shelves)
    content = read_file(options.file)
    if is_json_lines(options.file, content):
        solve_stores(content, _flags(options), options, settings)
        return
    if _is_json(options.file, content):
        data = _from_json(content, options, settings)
    else:
        stores = _from_table(content, options, settings, by_store=form in ("table", "json"))
        store, imported = next(stores)
        if store is not None or isinstance(imported, ProblemError):
            solve_each_store(chain([(store, imported)], stores), form, options, settings)
            return
        print_warnings(imported.warnings, options.verbose)
        data = imported.problem
    plan = solve_in_terminal(problem_from(data, settings.limits), settings.limits)
    if form == "table":
        from app.exporting.plan_table import plan_as_text

        encoding = "utf-8" if options.output else sys.stdout.encoding
        content = plan_as_text(plan).encode(encoding, "replace")
    else:
        content = render(plan, form, options.picture_width) + (b"\n" if form == "json" else b"")
    write_output(content, options.output)


def _format(options: Namespace) -> Any:
    ending = options.output.suffix.lower().lstrip(".") if options.output else ""
    ending = "json" if ending in ("jsonl", "ndjson") else ending
    form = options.format or (ending if ending in MEDIA_TYPES else "table")
    if form == "xlsx" and not options.output and sys.stdout.isatty():
        raise CommandError("A workbook cannot be shown in a terminal. Add -o plan.xlsx.")
    if options.picture_width is not None and options.picture_width not in PICTURE_WIDTHS:
        least, most = PICTURE_WIDTHS[0], PICTURE_WIDTHS[-1]
        raise CommandError(f"--picture-width must be from {least} to {most}.")
    return form


def _is_json(name: str, content: bytes) -> bool:
    start = content[:4096].decode(json.detect_encoding(content), "ignore").lstrip()
    return name.lower().endswith(".json") or start.startswith(("{", "[{"))


def _from_table(
    content: bytes, options: Namespace, settings: Settings, by_store: bool
) -> Iterator[tuple[str | None, Imported | ProblemError]]:
    from app.importing.problems import ImportRequest, import_problem, import_problems_by_store

    others = {name: getattr(options, name) for name in ("history", "shelves")}
    files = {"items": content} | {name: read_file(path) for name, path in others.items() if path}
    asked = ImportRequest.of(files, options, _flags(options))
    if by_store:
        return import_problems_by_store(asked, settings)
    return iter([(None, import_problem(asked, settings))])


def _from_json(content: bytes, options: Namespace, settings: Settings) -> object:
    data = parse_json(content)
    if not isinstance(data, dict):
        return data
    data |= ({"shelves": None} if options.shelf_width is not None else {}) | _flags(options)
    if not (options.history or options.shelves or options.default or options.mapping):
        return data
    from app.importing.catalogue import Catalogue
    from app.importing.defaults import defaults_from
    from app.importing.history import read_history
    from app.importing.joining import join_problem
    from app.importing.shelves import read_shelves

    entries = [*reading_from(options).saved_defaults, *options.default]
    if entries and isinstance(own := data.get("defaults") or {}, dict):
        data["defaults"] = own | defaults_from(entries)
    if options.shelves:
        reading = reading_from(options, "shelves_")
        data["shelves"] = read_shelves(read_file(options.shelves), reading, settings)
        data["shelf_width"] = options.shelf_width
    if options.history:
        reading, catalogue = reading_from(options, "history_"), Catalogue.of_json(data.get("items"))
        sales = read_history(read_file(options.history), reading, settings, catalogue)
        data, warnings = join_problem(data, sales)
        print_warnings([*sales.warnings, *warnings], options.verbose)
    return data


def _flags(options: Namespace) -> dict[str, object]:
    names = ("algorithm", "keep_together", "category_order", *_OVERRIDES)
    return {name: value for name in names if (value := getattr(options, name)) is not None}
