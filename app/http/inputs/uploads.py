"""The files of a request: its raw body, or the parts of a form."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, FormParser, parse_options_header

from app.exporting.writers.media import MEDIA_TYPES
from app.http.errors import RefusalError
from app.memory import expect_memory
from solver import Fault, ProblemError
from solver.internal import shown

_MOST_PARTS = 20
_GROWTH = 16
"""Bytes of memory for each byte of a table as text, at the peak of the work on it."""
_PACKING = 10
_MOST_ZIPPED_PARTS = 10_000
_BINARY = {"type": "string", "format": "binary"}


def files_of(body: bytes, content_type: str, names: Sequence[str]) -> dict[str, bytes]:
    """By name. The first name is required, and is also the raw body, or a part called `file`."""
    kind, options = parse_options_header(content_type)
    expect_memory(_GROWTH * len(body))
    is_form = kind.lower() == b"multipart/form-data"
    files = _named(_parts(body, options.get(b"boundary")), names) if is_form else {names[0]: body}
    expect_memory(_GROWTH * sum(map(_unpacked_size, files.values())))
    return files


def _unpacked_size(content: bytes) -> int:
    """What a packed file says that it holds. Its reader checks that, and books its cells."""
    if content.startswith(b"PK") and content.count(b"PK\x01\x02") <= _MOST_ZIPPED_PARTS:
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
            # XML spends some thirty bytes on a cell for which a CSV spends five.
            return max(sum(part.file_size for part in archive.infolist()) // 3, len(content))
    return len(content) * (_PACKING if content.startswith((b"PAR1", b"\x1f\x8b")) else 1)


def _named(parts: list[tuple[str, bytes]], names: Sequence[str]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for given, content in parts:
        name = names[0] if given == "file" else given
        if name not in names or name in files:
            message = (
                f"The form has {'a second' if name in files else 'an unknown'} part "
                f"{shown(given)}. "
                f"It takes {' and '.join(names)}; options go in the query string."
            )
            raise ProblemError([Fault("unknown_field", given[:80], message)])
        files[name] = content
    if names[0] not in files:
        raise ProblemError([Fault("missing", names[0], f"The form has no file {names[0]!r}.")])
    return files


def upload_body(parts: Mapping[str, str]) -> dict[str, Any]:
    """A route's `openapi_extra`, from each part's description. Swagger UI offers the form first."""
    form = {
        "type": "object",
        "required": [next(iter(parts))],
        "properties": {name: _BINARY | {"description": text} for name, text in parts.items()},
    }
    raw = {kind: {"schema": _BINARY} for kind in (MEDIA_TYPES["csv"], MEDIA_TYPES["xlsx"])}
    content = {"multipart/form-data": {"schema": form}, **raw}
    return {"requestBody": {"required": True, "content": content}}


def _parts(body: bytes, boundary: bytes | None) -> list[tuple[str, bytes]]:
    parts: list[tuple[str, bytes]] = []
    seen: list[object] = []
    ended: list[bool] = []

    def take(part: Field | File) -> None:
        seen.append(part)
        if len(seen) > _MOST_PARTS:
            raise FormParserError(f"it has more than {_MOST_PARTS} parts")
        if isinstance(part, File):
            part.file_object.seek(0)
        content = part.file_object.read() if isinstance(part, File) else part.value or b""
        # A browser sends an empty, nameless part for a picker that was left alone.
        if content or (isinstance(part, File) and part.file_name):
            parts.append(((part.field_name or b"").decode(errors="replace"), content))

    try:
        config = {"MAX_MEMORY_FILE_SIZE": len(body) + 1}
        parser = FormParser(
            "multipart/form-data", take, take, lambda: ended.append(True), boundary, config=config
        )
        parser.write(body)
        if not ended:
            raise FormParserError("it breaks off")
    except ValueError as error:
        message = f"The body is not a valid multipart form: {error!s:.100}."
        raise RefusalError(400, "malformed_form", message) from None
    return parts
