"""Where a command's answer goes, and in which form."""

import os
import secrets
import shutil
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from app.commands.shared.common import CommandError

_BINARY = {"xlsx": "A workbook", "pdf": "A PDF"}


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
    if ending in ("xlsx", "csv", "svg", "pdf") and ending not in formats and not options.format:
        raise CommandError(f"This command writes {', '.join(formats)}, and no {ending}.")
    form: str = options.format or (ending if ending in formats else "table")
    if form in _BINARY and not options.output and sys.stdout.isatty():
        raise CommandError(f"{_BINARY[form]} cannot be shown in a terminal. Add -o FILE.{form}.")
    return form


def for_terminal(text: str, output: Path | None) -> bytes:
    """In the terminal's encoding, or as UTF-8 for a file."""
    return text.encode("utf-8" if output else sys.stdout.encoding, "replace")


@contextmanager
def writing(path: Path | None, *, keep_partial: bool = False) -> Iterator[Callable[[bytes], None]]:
    """To standard output as it comes, or to a file, which only a whole one replaces.

    Meanwhile SIGTERM unwinds as Ctrl-C does. With `keep_partial`, a file that was not finished
    stays under another name.
    """
    with _unwinding_at_sigterm(), ExitStack() as stack:
        output = stack.enter_context(_whole_file(path, keep_partial)) if path else sys.stdout.buffer

        def write(content: bytes) -> None:
            with _worded(path):
                output.write(content)
                output.flush()

        yield write


def write_output(content: bytes, path: Path | None) -> None:
    with writing(path) as write:
        write(content)


@contextmanager
def _whole_file(path: Path, keep_partial: bool) -> Iterator[BinaryIO]:
    with _worded(path):
        target = Path(os.path.realpath(path))
        draft = target.parent / f"{target.name[:50]}.{secrets.token_hex(3)}.partial"
        drafting = _can_be_replaced(path, target)
        file = draft.open("xb") if drafting else path.open("wb")
    try:
        with suppress(OSError):  # There may be no earlier file, or no draft.
            shutil.copymode(target, draft)
        yield file
        with _worded(path):
            if drafting:
                os.fsync(file.fileno())
            file.close()
            if drafting:
                draft.replace(target)
    except BaseException:
        with suppress(OSError):
            file.close()
        with suppress(OSError):
            if keep_partial and draft.stat().st_size:
                print(f"freshshelf: What was finished is in {draft}.", file=sys.stderr)
            else:
                draft.unlink()
        raise


def _can_be_replaced(path: Path, target: Path) -> bool:
    """Not a device or a pipe, nor a file that is protected, mounted, or in a protected folder."""
    if str(path.parent) in ("/dev", "/dev/fd") or not os.access(target.parent, os.W_OK):
        return False
    if not path.exists():
        return True
    is_mounted = target.stat().st_dev != target.parent.stat().st_dev
    return path.is_file() and os.access(path, os.W_OK) and not is_mounted


@contextmanager
def _unwinding_at_sigterm() -> Iterator[None]:
    before = signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _worded(path: Path | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if path is None:  # `main` handles a broken pipe.
            raise
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
