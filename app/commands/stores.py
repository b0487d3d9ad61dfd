"""`freshshelf solve` on JSON Lines: one problem a line in, one result a line out."""

import json
import re
import sys
from argparse import Namespace
from contextlib import ExitStack, suppress
from functools import partial

from app.commands.common import CommandError
from app.importing.json_input import MalformedJsonError, decode, parse_json
from app.settings import Settings
from solver import solve

_TWO_OBJECTS = re.compile(r"\s*\{[^\n]*\}\s*\n\s*\{")


def is_json_lines(name: str, content: bytes) -> bool:
    if name.lower().endswith((".jsonl", ".ndjson")):
        return True
    return bool(_TWO_OBJECTS.match(content.decode(json.detect_encoding(content), "ignore")))


def solve_stores(
    content: bytes, flags: dict[str, object], options: Namespace, settings: Settings
) -> None:
    """A line with no `id` is named by its number."""
    from app.batches.lines import solve_line
    from app.batches.splitting import id_of

    if options.format not in (None, "json") or options.history or options.default:
        raise CommandError("JSON Lines take no --history or --default, and give only JSON Lines.")
    lines = [(n, text) for n, text in enumerate(decode(content).split("\n"), 1) if text.strip()]
    run, failed = partial(solve, limits=settings.limits), 0
    with ExitStack() as stack:
        try:
            output = stack.enter_context(options.output.open("wb")) if options.output else None
        except OSError as error:
            raise CommandError(f"Cannot write {options.output}: {error.strerror}.") from None
        for number, text in lines:
            store = None
            with suppress(MalformedJsonError):
                store = id_of(parse_json(text))
            line, solved = solve_line(store or f"line-{number}", text, settings.limits, run, flags)
            (output or sys.stdout.buffer).write(line.encode())
            (output or sys.stdout.buffer).flush()
            failed += not solved
    if failed:
        raise CommandError(
            f"{failed:,} of {len(lines):,} problems have an error in place of a plan."
        )
