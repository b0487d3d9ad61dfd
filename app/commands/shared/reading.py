"""The flags for reading tables, and the printing of what reading found."""

import sys
import textwrap
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from app.importing.requests.options import HELP, PER_FILE, SHARED
from app.schemas.imports import DateOrder, Decimal, Period, RepeatedRows
from solver import PlanWarning

_FLAGS: dict[str, dict[str, Any]] = {
    "column": {"action": "append", "default": [], "metavar": "HEADER=FIELD"},
    "where": {"action": "append", "default": [], "metavar": "HEADER=VALUE"},
    "sheet": {"metavar": "NAME"},
    "encoding": {"metavar": "NAME"},
    "decimal": {"choices": get_args(Decimal)},
    "date_order": {"choices": get_args(DateOrder)},
    "store": {"metavar": "NAME"},
    "period": {"choices": get_args(Period)},
    "count_rows": {"action": "store_true"},
    "keep": {"action": "append", "default": [], "metavar": "NAME"},
    "tax_rate": {"type": float, "metavar": "PERCENT"},
    "means": {"action": "append", "default": [], "metavar": "HEADER=VALUE=MEANING"},
    "repeated_rows": {"choices": get_args(RepeatedRows)},
    "time_zone": {"metavar": "NAME"},
    "driver": {"action": "append", "default": [], "metavar": "HEADER"},
}


def add_reading_flags(parser: ArgumentParser, *others: str) -> None:
    """For the command's own file, and under a prefix for `others`, such as "history"."""
    parser.add_argument("-v", "--verbose", action="store_true", help="print routine notes too")
    group = parser.add_argument_group("reading tables")
    for name in (*PER_FILE, *SHARED):
        group.add_argument(flag_of(name), help=HELP[name], **_FLAGS[name])
    group.add_argument("--mapping", type=_mapping_in, metavar="FILE", help=HELP["mapping"])
    for other in others:
        for name in PER_FILE:
            text = f"As {flag_of(name)}, for the {other}."
            group.add_argument(flag_of(f"{other}_{name}"), help=text, **_FLAGS[name])


def add_default_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--default", action="append", default=[], metavar="FIELD=VALUE", help=HELP["default"]
    )


def _mapping_in(name: str) -> bytes:
    try:
        return Path(name).read_bytes() or b" "
    except OSError as error:
        raise ArgumentTypeError(f"cannot read {name}: {error.strerror}") from None


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def print_warnings(warnings: Iterable[PlanWarning], verbose: bool = False) -> None:
    """On standard error: what needs a look, a history's account, and the other routine notes."""
    from app.importing.notes import split_notes

    pressing, routine = split_notes(warnings)
    accounts = [each for each in routine if each.code == "account"]
    routine = [each for each in routine if each not in accounts]
    for warning in (*pressing, *accounts, *(routine if verbose else ())):
        print(textwrap.fill(warning.message, 100, subsequent_indent="  "), file=sys.stderr)
    if routine and not verbose:
        notes = "1 routine note" if len(routine) == 1 else f"{len(routine)} routine notes"
        print(f"Add --verbose for {notes}.", file=sys.stderr)
