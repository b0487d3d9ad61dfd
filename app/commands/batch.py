"""freshshelf batch."""

import os
import sys
from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from app.commands.shared.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
)
from app.commands.shared.output import writing
from app.commands.shared.reading import print_warnings

if TYPE_CHECKING:
    import httpx

    from app.sending.sources import Entry

_SILENCE_SECONDS = 330
"""Longer than the service lets a request wait for its turn."""


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "batch",
        help="order for a whole chain, on a running service",
        description="Sends any number of stores to a service as batches, and writes a line of JSON "
        "for each, in the same order. The API key is read from FRESHSHELF_API_KEY.",
    )
    parser.add_argument(
        "source",
        help="requests as for POST /orders: JSON Lines, a folder of .json files, or - for "
        "standard input; files may be .gz",
    )
    parser.add_argument("-o", "--output", type=Path, help="write to this file")
    parser.add_argument("--url", default="http://127.0.0.1:8000", help="the service (%(default)s)")
    parser.add_argument("--plans", action="store_true", help="they are problems, to plan shelves")
    parser.add_argument(
        "--suppliers",
        metavar="FILE",
        help="for the stores that list none: a table, whose column `store` may name them, or JSON",
    )
    parser.add_argument(
        "--ahead", type=_positive, default=16, help="batches under way at once (%(default)s)"
    )
    parser.add_argument(
        "--max-bytes", type=_positive, help="the largest body; by default FRESHSHELF_MAX_BODY_BYTES"
    )
    parser.add_argument(
        "--patience", type=_positive, default=600, help="seconds to keep retrying (%(default)s)"
    )
    parser.add_argument(
        "--mapping", metavar="FILE", help="how to read --suppliers, saved by `freshshelf preview`"
    )
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from app.sending.relay import relay
    from app.sending.service import Service, ServiceError
    from app.sending.sources import SourceError, entries_in, files_in

    most = max(options.max_bytes or load_settings().max_body_bytes, 1_000)
    field, count, failed = "problems" if options.plans else "orders", 0, 0
    try:
        refuse_overwriting(options.output, options.suppliers, *map(str, files_in(options.source)))
        entries = entries_in(options.source, most)
        if options.suppliers:
            entries = map(_supplying(options.suppliers, options.mapping), entries)
        if (first := next(entries, None)) is None:
            raise CommandError(f"{options.source} has no stores.")
        with _client(options.url) as http, writing(options.output, keep_partial=True) as write:
            service = Service(http, options.patience, _say)
            lines = relay(chain([first], entries), service, field, most, options.ahead)
            with closing(lines):
                for line, solved in lines:
                    write(line)
                    count, failed = count + 1, failed + (not solved)
                    if options.output and sys.stderr.isatty():
                        print(f"Stores done: {count:,}", end="\r", file=sys.stderr)
    except (ServiceError, SourceError) as error:
        written = f" Only the first {count:,} stores have their lines." if count else ""
        raise CommandError(f"{error}{written}") from None
    if failed:
        raise CommandError(f"{failed:,} of {count:,} stores have an error in place of a result.")


def _supplying(name: str, mapping: str | None) -> Callable[["Entry"], "Entry"]:
    """What gives a store the file's suppliers. A fault in any of its rows ends the command now."""
    from app.importing.notes import split_notes
    from app.importing.requests.mappings import opened
    from app.importing.suppliers.reader import SupplierFile
    from app.importing.tables.reading import Reading
    from app.sending.sources import with_suppliers

    saved = opened(read_file(mapping)).model_dump(exclude_defaults=True) if mapping else {}
    file = SupplierFile(read_file(name), Reading(saved=saved), load_settings())
    of_store, warnings = file.for_chain()
    print_warnings(split_notes(warnings)[0])
    return lambda entry: with_suppliers(entry, of_store)


def _client(url: str) -> "httpx.Client":
    import httpx

    try:
        address = httpx.URL(url)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host:
        raise CommandError("--url must be an address such as http://127.0.0.1:8000.")
    key = os.environ.get("FRESHSHELF_API_KEY", "").strip()
    if not key.isprintable():
        raise CommandError("FRESHSHELF_API_KEY must be one line of text.")
    return httpx.Client(
        base_url=address,
        headers={b"Authorization": b"Bearer " + key.encode()} if key else {},
        timeout=httpx.Timeout(_SILENCE_SECONDS, connect=10),
        trust_env=address.host not in ("127.0.0.1", "::1", "localhost"),  # No proxy leads there.
    )


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError("must be a whole number above 0")
    return int(text)
