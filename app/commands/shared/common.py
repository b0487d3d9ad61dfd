"""What the subcommands share: settings, files and messages."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path

from pydantic import ValidationError

from app.settings import Settings

AddParser = Callable[..., ArgumentParser]


class CommandError(Exception):
    """Ends the command with this message, and no traceback."""


def announce_compiling() -> None:
    print(
        "Compiling the solver for this machine. It can take a few minutes, and only once.",
        file=sys.stderr,
        flush=True,
    )


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        causes = (f"FRESHSHELF_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors())
        raise CommandError("\n".join(causes)) from None


def read_file(name: str) -> bytes:
    """`-` is standard input."""
    try:
        return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {name}: {error.strerror}.") from None


def refuse_overwriting(output: Path | None, *inputs: str | None) -> None:
    for source in (Path(name) for name in inputs if name):
        if output and output.is_file() and source.is_file() and output.samefile(source):
            raise CommandError(f"{output} is an input. Write to another file.")
