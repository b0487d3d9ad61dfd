"""Solves a file of JSON Lines in this process."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from app.batches.lines import solve_line
from app.batches.splitting import id_of
from app.files.json_input import MalformedJsonError, decode, parse_json
from solver import Limits, solve

_SECOND_OBJECT = re.compile(r"\s*\{[^\n]*\}\s*\n\s*\{")


def is_json_lines(name: str, content: bytes) -> bool:
    return name.lower().endswith((".jsonl", ".ndjson")) or bool(
        _SECOND_OBJECT.match(decode(content))
    )


def solve_lines(
    content: bytes, flags: dict[str, object], limits: Limits
) -> Iterator[tuple[str, bool]]:
    """Each line's result, and whether it holds a plan. A line with no id is named by its number."""
    for number, text in enumerate(decode(content).split("\n"), 1):
        if text.strip():
            store = None
            with suppress(MalformedJsonError):
                store = id_of(parse_json(text))
            run = partial(solve, limits=limits)
            yield solve_line(store or f"line-{number}", text, limits, run, flags)
