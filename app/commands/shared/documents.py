"""The flags for suppliers' documents, and the writing of them."""

import sys
import textwrap
from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path
from typing import Any

from app.commands.shared.common import CommandError
from app.commands.shared.output import write_output
from app.importing.requests.document_options import DOCUMENT_HELP
from app.importing.requests.order_fields import ORDER_HELP
from solver import OrderSheet


def add_document_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("documents to send")
    group.add_argument("--supplier", metavar="ID", help=DOCUMENT_HELP["supplier"])
    group.add_argument(
        "--each-supplier",
        action="store_true",
        help="One for each supplier, by default a PDF. -o names their folder, or a .zip.",
    )
    group.add_argument(
        "--delivery-date",
        type=date.fromisoformat,
        metavar="DATE",
        help=DOCUMENT_HELP["delivery_date"],
    )
    group.add_argument("--shop-name", metavar="TEXT", help=ORDER_HELP["shop_name"])
    group.add_argument("--shop-address", metavar="TEXT", help=ORDER_HELP["shop_address"])


def write_documents(sheet: OrderSheet, form: Any, options: Namespace) -> None:
    """What the buyer should know of them goes to standard error."""
    from app.exporting.order import document_files as documents
    from app.exporting.order.documents import part_for

    target = options.output
    if not options.each_supplier:
        parts = [part_for(sheet, options.supplier, options.delivery_date)]
        write_output(documents.document_file(parts[0], form).content, target)
    elif target is None or target.suffix.lower() == f".{form}":
        raise CommandError("--each-supplier writes several files. Add -o FOLDER or -o FILE.zip.")
    else:
        parts = documents.parts_on(sheet, options.delivery_date)
        if target.suffix.lower() == ".zip":
            write_output(documents.documents_zip(parts, form), target)
        else:
            _fill(target, sheet.date, dict(documents.document_files(parts, form)))
    nameless = ["No sender is named. Add --shop-name and --shop-address."] * (sheet.shop is None)
    for note in (*documents.buyers_notes(parts), *nameless):
        print(textwrap.fill(note, 100, subsequent_indent="  "), file=sys.stderr)


def _fill(folder: Path, day: date, files: dict[str, bytes]) -> None:
    """A document of an earlier run that this one does not replace might be sent by mistake."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    for name, content in files.items():
        write_output(content, folder / name)
        print(f"Wrote {folder / name}", file=sys.stderr)
    stems = {Path(name).stem for name in files}
    for path in sorted(folder.glob(f"order-{day}-*")):
        if path.stem not in stems:
            print(
                f"{path} is left from an earlier run, and is no part of this order.",
                file=sys.stderr,
            )
