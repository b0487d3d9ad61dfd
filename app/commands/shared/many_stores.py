"""`freshshelf solve` for many stores: from JSON Lines, or from tables that hold several."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress

from app.commands.shared.common import CommandError
from app.commands.shared.output import for_terminal, writing
from app.commands.shared.reading import print_warnings
from app.importing.json.parsing import MalformedJsonError, decode, parse_json
from app.importing.json.requests import read_request
from app.schemas.imports import Imported
from app.settings import Settings
from solver import Problem, ProblemError, solve
from solver.internal import shown

_TWO_OBJECTS = re.compile(r"\s*\{[^\n]*\}\s*\n\s*\{")


def is_json_lines(name: str, content: bytes) -> bool:
    if name.lower().endswith((".jsonl", ".ndjson")):
        return True
    return bool(_TWO_OBJECTS.match(content.decode(json.detect_encoding(content), "ignore")))


def solve_stores(
    content: bytes, form: str, flags: dict[str, object], options: Namespace, settings: Settings
) -> None:
    """A line with no `id` is named by its number."""
    from app.jobs.batches.lines import solve_line
    from app.jobs.batches.splitting import id_of

    as_json = form == "json" or (form == "table" and not options.format)
    if not as_json or options.history or options.shelves or options.default:
        raise CommandError(
            "JSON Lines take no --history, --shelves or --default, and give only JSON Lines."
        )
    lines = [(n, text) for n, text in enumerate(decode(content).split("\n"), 1) if text.strip()]
    flags, failed = flags | ({"shelves": None} if "shelf_width" in flags else {}), 0
    with writing(options.output) as write:
        for number, text in lines:
            store = None
            with suppress(MalformedJsonError):
                store = id_of(parse_json(text))
            line, solved = solve_line(store or f"line-{number}", text, settings.limits, flags)
            write(line)
            failed += not solved
    _end(failed, len(lines), "problems")


def solve_each_store(
    stores: Iterable[tuple[str | None, Imported | ProblemError]],
    form: str,
    options: Namespace,
    settings: Settings,
) -> None:
    """As `json`, the lines of a batch; else a table under each store's name."""
    from app.exporting.plan.formats import render
    from app.exporting.plan.table import plan_as_text
    from app.jobs.batches.lines import error_json, error_line, result_line

    count = failed = 0
    with writing(options.output) as write:
        for store, imported in stores:
            name, count = store or "", count + 1
            title = "\n" * (count > 1) + f"Store {shown(name)}\n"
            if form == "table":
                write(for_terminal(title, options.output))
            if form != "table" or options.output:
                print(title, end="", file=sys.stderr)
            try:
                if isinstance(imported, ProblemError):
                    raise imported
                print_warnings(imported.warnings, options.verbose)
                problem = read_request(Problem, imported.problem, settings.limits)
                plan = solve(problem, limits=settings.limits)
            except ProblemError as error:
                failed += 1
                line = error_line(name, error_json(error.faults))
                write(line if form == "json" else for_terminal(f"{error}\n", options.output))
            else:
                text = for_terminal(plan_as_text(plan), options.output) if form == "table" else None
                write(text or result_line(name, render(plan, "json")))
    _end(failed, count, "stores")


def _end(failed: int, count: int, what: str) -> None:
    if failed:
        raise CommandError(f"{failed:,} of {count:,} {what} have an error in place of a plan.")
