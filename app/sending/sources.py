"""Stores' requests from JSON Lines or from a folder, one at a time."""

import codecs
import gzip
import json
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path
from typing import Any, cast

import msgspec

from app.importing.json.parsing import as_utf8, parse_unbounded
from app.jobs.batches.splitting import id_of
from solver import Fault, ProblemError

_ENVELOPE = 300
"""Room in a body for the list around a store, and for an id that is added."""


class SourceError(Exception):
    """The stores cannot be read any further."""


@dataclass(frozen=True)
class Entry:
    """A store with its request, or else with the fault that keeps it from being sent."""

    id: str
    request: bytes = b""
    fault: Fault | None = None


class _Named(msgspec.Struct):
    id: Any = msgspec.UNSET


def files_in(source: str) -> list[Path]:
    """Those that hold the stores. There are none for standard input."""
    path = Path(source)
    try:
        if not path.is_dir():
            return [] if source == "-" else [path]
        found = [each for each in path.iterdir() if _store_name(each) and each.is_file()]
    except OSError as error:
        raise SourceError(f"Cannot read {source}: {error.strerror}.") from None
    return sorted(found)


def entries_in(source: str, most_bytes: int) -> Iterator[Entry]:
    """A store without an `id` is named by its file, or by the number of its line."""
    most, seen = most_bytes - _ENVELOPE, set()
    texts = _files(source, most) if Path(source).is_dir() else _lines(source, most)
    for name, text in texts:
        entry = text if isinstance(text, Entry) else _entry(name, text, most)
        if entry.id in seen and entry.fault is None:
            message = f"The id {entry.id!r} is used twice; the second time in {name}."
            entry = Entry(entry.id, fault=Fault("duplicate_id", "id", message))
        seen.add(entry.id)
        yield entry


def with_suppliers(entry: Entry, of_store: Callable[[str], object]) -> Entry:
    """Unless it lists its own. The rest of its text is kept as it is."""
    try:
        if entry.fault or "suppliers" in _field_names(entry.request):
            return entry
        suppliers = json.dumps(of_store(entry.id)).encode()
    except ProblemError as error:
        return Entry(entry.id, fault=error.faults[0])
    return Entry(entry.id, b'{"suppliers":%s,%s' % (suppliers, entry.request[1:]))


def _field_names(text: bytes) -> set[str]:
    with suppress(ValueError, RecursionError):
        return set(msgspec.json.decode(text, type=dict[str, msgspec.Raw]))
    return set(cast(dict[str, Any], parse_unbounded(text)))


def _store_name(path: Path) -> str | None:
    name = path.name.removesuffix(".gz")
    return name[:-5] if name.lower().endswith(".json") and not name.startswith(".") else None


def _open(path: Path) -> BufferedIOBase:
    return gzip.open(path) if path.suffix == ".gz" else path.open("rb")


def _unreadable(name: object, error: Exception) -> str:
    return f"Cannot read {name}: {getattr(error, 'strerror', None) or error}."


def _files(folder: str, most: int) -> Iterator[tuple[str, bytes | Entry]]:
    for path in files_in(folder):
        name = _store_name(path) or ""
        try:
            with _open(path) as file:
                yield name, file.read(most + 1)
        except (OSError, EOFError, zlib.error) as error:
            yield name, Entry(name, fault=Fault("unreadable", "", _unreadable(path.name, error)))


def _lines(source: str, most: int) -> Iterator[tuple[str, bytes | Entry]]:
    number, stdin = 0, cast(BufferedIOBase, sys.stdin.buffer)
    try:
        with nullcontext(stdin) if source == "-" else _open(Path(source)) as file:
            while line := file.readline(most + 1):
                number, rest = number + 1, line
                if number == 1:
                    _refuse_other_forms(source, line := line.removeprefix(codecs.BOM_UTF8))
                while rest and not rest.endswith(b"\n"):  # Too long a line is never held whole.
                    rest = file.readline(most)
                if line and not line.isspace():
                    yield f"line-{number}", line
    except (OSError, EOFError, zlib.error) as error:
        raise SourceError(_unreadable(source, error)) from None


def _refuse_other_forms(source: str, first_line: bytes) -> None:
    if json.detect_encoding(first_line) != "utf-8":
        raise SourceError(f"{source} is not UTF-8. Save JSON Lines as UTF-8.")
    if first_line.strip() in (b"{", b"["):
        raise SourceError(
            f"{source} is JSON over several lines. Give one store a line, or a folder with one "
            "file a store."
        )


def _entry(name: str, text: bytes, most: int) -> Entry:
    if len(text) > most:
        message = f"The store has over {most:,} bytes. Raise --max-bytes, and the service's limit."
        return Entry(name, fault=Fault("body_too_large", "", message))
    try:
        text = as_utf8(text).strip()
        given = _given_id(text)
    except ProblemError as error:
        return Entry(name, fault=error.faults[0])
    if given is msgspec.UNSET:
        given, fields = name, text[1:].lstrip()
        text = b'{"id":%s%s%s' % (json.dumps(name).encode(), b"," * (fields != b"}"), fields)
    if (store := id_of({"id": given})) is None:
        message = "id must be text of 1 to 200 characters, or a whole number."
        return Entry(name, fault=Fault("invalid", "id", message))
    return Entry(store, text)


def _given_id(text: bytes) -> object:
    try:
        return msgspec.json.decode(text, type=_Named).id
    except (ValueError, RecursionError):  # The usual reader takes NaN, and words the other causes.
        data = parse_unbounded(text)
    if not isinstance(data, dict):
        raise ProblemError([Fault("invalid", "", "A store must be an object.")])
    return data.get("id", msgspec.UNSET)
