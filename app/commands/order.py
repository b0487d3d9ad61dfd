"""freshshelf order."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from datetime import date
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from app.commands.forecast import add_calendar_flags
from app.commands.shared.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
)
from app.commands.shared.documents import add_document_flags, write_documents
from app.commands.shared.output import (
    add_output_flags,
    for_terminal,
    format_of,
    write_output,
    writing,
)
from app.commands.shared.reading import add_default_flag, add_reading_flags, print_warnings
from app.importing.json.parsing import is_json_object
from app.importing.json.requests import read_request
from app.importing.requests.document_options import wants_documents
from app.importing.requests.order_fields import ORDER_HELP, order_fields, with_parties
from app.settings import Settings
from solver import OrderRequest, OrderSheet, ProblemError
from solver.internal import shown

if TYPE_CHECKING:
    from app.importing.requests.orders import OrderInputs
    from app.importing.suppliers.reader import SupplierFile

_FORMATS = ("json", "csv", "xlsx", "pdf", "table")


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "order",
        help="work out today's order, from the stock that is there",
        epilog="Files of several stores give each store's order, unless --store picks one.",
    )
    parser.add_argument(
        "file", metavar="ITEMS", help="an item table, or a JSON request; - for standard input"
    )
    parser.add_argument("--history", metavar="FILE", help="daily sales, to forecast demand from")
    parser.add_argument("--counts", metavar="FILE", help="this morning's stock, by item")
    parser.add_argument("--date", type=date.fromisoformat, help=ORDER_HELP["date"])
    parser.add_argument("--explain", action="store_true", help="say why, for every line")
    add_document_flags(parser)
    add_day_flags(parser)
    add_output_flags(parser, _FORMATS)
    add_reading_flags(parser, "history", "counts", "suppliers")
    parser.set_defaults(run=run)


def add_day_flags(parser: ArgumentParser) -> None:
    """What an order and a backtest both take. `order_fields(options)` reads them."""
    parser.add_argument("--suppliers", metavar="FILE", help=ORDER_HELP["suppliers"])
    add_default_flag(parser)
    add_calendar_flags(parser)
    parser.add_argument("--weekday-pattern", metavar="LIST", help=ORDER_HELP["weekday_pattern"])
    parser.add_argument("--seed", type=int, metavar="N", help=ORDER_HELP["seed"])


def with_flags(options: Namespace, names: Iterable[str], request: dict[str, Any]) -> dict[str, Any]:
    """A parsed JSON request, with the command's flags in place of its own fields."""
    from app.importing.items.defaults import defaults_from
    from app.importing.requests.options import reading_from

    if options.history or getattr(options, "counts", None):
        raise CommandError(
            "A JSON request holds its own history and stock. Other files go with a table."
        )
    entries = [*reading_from(options).saved_defaults, *options.default]
    if entries and isinstance(own := request.get("defaults") or {}, dict):
        request["defaults"] = own | defaults_from(entries)
    if options.suppliers:
        parties, warnings = supplier_file(options).of_store()
        print_warnings(warnings, options.verbose)
        request = with_parties(request, parties)
    return with_parties(request, order_fields(options, *names))


def supplier_file(options: Namespace) -> "SupplierFile":
    from app.importing.requests.options import reading_from
    from app.importing.suppliers.reader import SupplierFile

    reading = reading_from(options, "suppliers_")
    return SupplierFile(read_file(options.suppliers), reading, load_settings())


def run(options: Namespace) -> None:
    from app.ordering import order_from_files, order_from_json

    others = {name: getattr(options, name) for name in ("history", "counts", "suppliers")}
    refuse_overwriting(options.output, options.file, *others.values())
    settings, form, content = load_settings(), format_of(options, _FORMATS), read_file(options.file)
    if options.each_supplier and form == "table":
        form = options.format or "pdf"
    as_documents = wants_documents(options, form)
    if is_json_object(content):
        amend = partial(with_flags, options, ["date"])
        asked = read_request(OrderRequest, content, settings.limits, amend=amend)
        sheet = order_from_json(asked, settings.limits)
    else:
        from app.importing.requests.orders import OrderFiles, import_orders_by_store

        files = {"items": content} | {k: read_file(name) for k, name in others.items() if name}
        read = OrderFiles.of(files, options, options.date, spares_items=True)
        stores = import_orders_by_store(read, settings)
        store, inputs = next(stores)
        if store is not None or isinstance(inputs, ProblemError):
            _order_each_store(chain([(store, inputs)], stores), form, options, settings)
            return
        sheet = order_from_files(inputs, order_fields(options), settings.limits)
    if as_documents:
        write_documents(sheet, form, options)
    else:
        write_output(_rendered(sheet, form, options), options.output)
    if form != "json":
        print_warnings(sheet.warnings, options.verbose)


def _rendered(sheet: OrderSheet, form: Any, options: Namespace) -> bytes:
    from app.exporting.order.formats import render_order
    from app.exporting.order.table import order_as_text

    if form == "table":
        return for_terminal(order_as_text(sheet, options.explain), options.output)
    return render_order(sheet, form) + (b"\n" if form == "json" else b"")


def _order_each_store(
    stores: Iterable[tuple[str | None, "OrderInputs | ProblemError"]],
    form: str,
    options: Namespace,
    settings: Settings,
) -> None:
    """As `json`, the lines of a batch; else a table under each store's name."""
    from app.jobs.batches.lines import error_json, error_line, result_line
    from app.ordering import order_from_files

    if form not in ("json", "table"):
        raise CommandError(f"The files have several stores, and {form} is for one. Add --store.")
    count = failed = 0
    with writing(options.output) as write:
        for count, (store, inputs) in enumerate(stores, 1):
            title = "\n" * (count > 1) + f"Store {shown(store or '')}\n"
            write(for_terminal(title, options.output) * (form == "table"))
            try:
                if isinstance(inputs, ProblemError):
                    raise inputs
                sheet = order_from_files(inputs, order_fields(options), settings.limits)
            except ProblemError as error:
                failed += 1
                line = error_line(store or "", error_json(error.faults))
                write(line if form == "json" else for_terminal(f"{error}\n", options.output))
                continue
            content = _rendered(sheet, form, options)
            write(result_line(store or "", content.rstrip()) if form == "json" else content)
            print_warnings(sheet.warnings if form == "table" else [], options.verbose)
    if failed:
        raise CommandError(f"{failed:,} of {count:,} stores have an error in place of an order.")
