"""freshshelf solve."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import get_args

from app.commands.common import AddParser, load_settings, read_file, write_output
from app.commands.progress import solve_in_terminal
from app.files.formats import MEDIA_TYPES, render
from app.files.json_input import parse_json, problem_from
from solver.problem import Algorithm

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
    parser.add_argument("file", metavar="FILE", help="a problem as JSON; - for standard input")
    parser.add_argument("--algorithm", choices=get_args(Algorithm))
    for field, (kind, text) in _OVERRIDES.items():
        parser.add_argument(f"--{field.replace('_', '-')}", type=kind, metavar="N", help=text)
    parser.add_argument(
        "--format",
        choices=[*MEDIA_TYPES, "table"],
        help="by default the ending of the output file, or else table",
    )
    parser.add_argument("-o", "--output", type=Path, help="write to this file")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    limits = load_settings().limits
    data = parse_json(read_file(options.file))
    plan = solve_in_terminal(problem_from(_overridden(data, options), limits), limits)
    ending = options.output.suffix.lower().lstrip(".") if options.output else ""
    form = options.format or (ending if ending in MEDIA_TYPES else "table")
    if form == "table":
        from app.commands.plan_table import plan_as_text

        encoding = "utf-8" if options.output else sys.stdout.encoding
        content = plan_as_text(plan).encode(encoding, "replace")
    else:
        content = render(plan, form) + (b"\n" if form == "json" else b"")
    write_output(content, options.output)


def _overridden(data: object, options: Namespace) -> object:
    if not isinstance(data, dict):
        return data
    flags = {field: getattr(options, field) for field in ("algorithm", *_OVERRIDES)}
    if options.shelf_width is not None:
        data = data | {"shelves": None}
    return data | {field: value for field, value in flags.items() if value is not None}
