"""A problem from a file and flags, as `solve` and `simulate` both read it."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import get_args

from app.commands.shared.common import (
    read_file,
)
from app.commands.shared.reading import add_default_flag, add_reading_flags, flag_of, print_warnings
from app.importing.requests.options import names_in, reading_from
from app.schemas.imports import Imported
from app.settings import Settings
from solver import ProblemError
from solver.internal import Algorithm

_OVERRIDES = {
    "shelf_width": (float, "width of the one shelf"),
    "shelf_cost": (float, "cost of a unit of width a day"),
    "change_cost": (float, "cost a day of changing an item's facings"),
    "max_changes": (int, "most items whose facings may change"),
    "min_fill": (float, "least share of each shelf to fill, from 0 to 1"),
    "seed": (int, "seed of a random algorithm"),
    "iterations": (int, "length of a search"),
    "time_limit": (float, "seconds after which to stop"),
    "max_gap": (float, "proven gap at which exact may stop"),
}


def add_problem_flags(parser: ArgumentParser) -> None:
    """Its other files, the fields that flags override, and how to read tables."""
    parser.add_argument(
        "--history", metavar="FILE", help="past sales, which give the items their demand"
    )
    parser.add_argument(
        "--shelves", metavar="FILE", help="a table of shelves, in place of --shelf-width"
    )
    add_default_flag(parser)
    parser.add_argument("--algorithm", choices=get_args(Algorithm))
    for field, (kind, text) in _OVERRIDES.items():
        parser.add_argument(flag_of(field), type=kind, metavar="N", help=text)
    parser.add_argument(
        "--keep-together",
        action="store_true",
        default=None,
        help="each category is one patch on the shelves",
    )
    parser.add_argument(
        "--category-order", type=names_in, metavar="A,B,C", help="categories from left to right"
    )
    add_reading_flags(parser, "history", "shelves")


def is_json(name: str, content: bytes) -> bool:
    start = content[:4096].decode(json.detect_encoding(content), "ignore").lstrip()
    return name.lower().endswith(".json") or start.startswith(("{", "[{"))


def from_table(
    content: bytes, options: Namespace, settings: Settings, by_store: bool
) -> Iterator[tuple[str | None, Imported | ProblemError]]:
    """Each store's problem; without `by_store`, or for one store, just (None, its problem)."""
    from app.importing.requests.problems import (
        ImportRequest,
        import_problem,
        import_problems_by_store,
    )

    others = {name: getattr(options, name) for name in ("history", "shelves")}
    files = {"items": content} | {name: read_file(path) for name, path in others.items() if path}
    asked = ImportRequest.of(files, options, fields_from_flags(options))
    if by_store:
        return import_problems_by_store(asked, settings)
    return iter([(None, import_problem(asked, settings))])


def from_json(data: object, options: Namespace, settings: Settings) -> object:
    """Parsed JSON, with the flags and the other files worked in."""
    if not isinstance(data, dict):
        return data
    data |= ({"shelves": None} if options.shelf_width is not None else {}) | fields_from_flags(
        options
    )
    if not (options.history or options.shelves or options.default or options.mapping):
        return data
    from app.importing.history import read_history
    from app.importing.items.defaults import defaults_from
    from app.importing.items.joining import join_problem
    from app.importing.rows.catalogue import TableCatalogue
    from app.importing.shelves import read_shelves

    entries = [*reading_from(options).saved_defaults, *options.default]
    if entries and isinstance(own := data.get("defaults") or {}, dict):
        data["defaults"] = own | defaults_from(entries)
    if options.shelves:
        reading = reading_from(options, "shelves_")
        data["shelves"] = read_shelves(read_file(options.shelves), reading, settings)
        data["shelf_width"] = options.shelf_width
    if options.history:
        reading, catalogue = (
            reading_from(options, "history_"),
            TableCatalogue.of_json(data.get("items")),
        )
        sales = read_history(read_file(options.history), reading, settings, catalogue)
        data, warnings = join_problem(data, sales)
        print_warnings([*sales.warnings, *warnings], options.verbose)
    return data


def fields_from_flags(options: Namespace) -> dict[str, object]:
    names = ("algorithm", "keep_together", "category_order", *_OVERRIDES)
    return {name: value for name in names if (value := getattr(options, name)) is not None}
