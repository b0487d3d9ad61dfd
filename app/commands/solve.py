"""freshshelf solve."""

from argparse import Namespace
from functools import partial
from itertools import chain
from typing import Any

from app.commands.shared.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
)
from app.commands.shared.many_stores import is_json_lines, solve_each_store, solve_stores
from app.commands.shared.output import add_output_flags, for_terminal, format_of, write_output
from app.commands.shared.problems import (
    add_problem_flags,
    fields_from_flags,
    from_json,
    from_table,
    is_json,
)
from app.commands.shared.progress import solve_in_terminal
from app.commands.shared.reading import print_warnings
from app.exporting.plan.formats import render
from app.exporting.writers.media import MEDIA_TYPES, PICTURE_WIDTHS
from app.importing.json.requests import read_request
from solver import Problem, ProblemError

_FORMATS = (*MEDIA_TYPES, "table")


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
    parser.add_argument("--picture-width", type=int, metavar="PIXELS", help="for svg")
    add_output_flags(parser, _FORMATS)
    add_problem_flags(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    settings, form = load_settings(), _format(options)
    refuse_overwriting(options.output, options.file, options.history, options.shelves)
    content = read_file(options.file)
    if is_json_lines(options.file, content):
        solve_stores(content, form, fields_from_flags(options), options, settings)
        return
    if is_json(options.file, content):
        amend = partial(from_json, options=options, settings=settings)
        problem = read_request(Problem, content, settings.limits, amend=amend)
    else:
        stores = from_table(content, options, settings, by_store=form in ("table", "json"))
        store, imported = next(stores)
        if store is not None or isinstance(imported, ProblemError):
            solve_each_store(chain([(store, imported)], stores), form, options, settings)
            return
        print_warnings(imported.warnings, options.verbose)
        problem = read_request(Problem, imported.problem, settings.limits)
    plan = solve_in_terminal(problem, settings.limits)
    if form == "table":
        from app.exporting.plan.table import plan_as_text

        content = for_terminal(plan_as_text(plan), options.output)
    else:
        content = render(plan, form, options.picture_width) + (b"\n" if form == "json" else b"")
    write_output(content, options.output)


def _format(options: Namespace) -> Any:
    if options.picture_width is not None and options.picture_width not in PICTURE_WIDTHS:
        least, most = PICTURE_WIDTHS[0], PICTURE_WIDTHS[-1]
        raise CommandError(f"--picture-width must be from {least} to {most}.")
    return format_of(options, _FORMATS)
