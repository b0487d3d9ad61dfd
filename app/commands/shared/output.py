"""Where a command's answer goes, and in which form."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from app.commands.shared.common import CommandError


def add_output_flags(parser: ArgumentParser, formats: Sequence[str]) -> None:
    """`--format` and `--output`."""
    parser.add_argument(
        "--format", choices=formats, help="by default the ending of the output file, or else table"
    )
    parser.add_argument("-o", "--output", type=Path, help="write to this file")


def format_of(options: Namespace, formats: Sequence[str]) -> str:
    """Refuses a form that would make a broken file or garble a terminal."""
    ending = options.output.suffix.lower().lstrip(".") if options.output else ""
    ending = "json" if ending in ("jsonl", "ndjson") else ending
    if ending in ("xlsx", "csv", "svg") and ending not in formats and not options.format:
        raise CommandError(f"This command writes {', '.join(formats)}, and no {ending}.")
    form: str = options.format or (ending if ending in formats else "table")
    if form == "xlsx" and not options.output and sys.stdout.isatty():
        raise CommandError("A workbook cannot be shown in a terminal. Add -o FILE.xlsx.")
    return form


def for_terminal(text: str, output: Path | None) -> bytes:
    """In the terminal's encoding, or as UTF-8 for a file."""
    return text.encode("utf-8" if output else sys.stdout.encoding, "replace")


@contextmanager
def writing(path: Path | None) -> Iterator[Callable[[bytes], None]]:
    """To the file or to standard output. Each part is out as soon as it is known."""
    with _worded(path):
        output = path.open("wb") if path else sys.stdout.buffer

    def write(content: bytes) -> None:
        with _worded(path):
            output.write(content)
            output.flush()

    try:
        yield write
    finally:
        if path:
            with _worded(path):
                output.close()


def write_output(content: bytes, path: Path | None) -> None:
    with writing(path) as write:
        write(content)


@contextmanager
def _worded(path: Path | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if path is None:  # `main` handles a broken pipe.
            raise
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
