"""freshshelf preview."""

from argparse import Namespace
from pathlib import Path
from typing import get_args

from app.commands.shared.common import (
    AddParser,
    CommandError,
    load_settings,
    read_file,
    refuse_overwriting,
)
from app.commands.shared.output import for_terminal, write_output
from app.commands.shared.reading import add_default_flag, add_reading_flags, print_warnings
from app.schemas.imports import FilePreview, TableName
from solver import ProblemError
from solver.internal import listed, shown


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "preview",
        help="show how a file is read, and save the options for it",
        epilog="Give a saved mapping to any command that reads files, with --mapping FILE.",
    )
    parser.add_argument("file", metavar="FILE", help="a table; - for standard input")
    parser.add_argument(
        "--table", choices=get_args(TableName), default="items", help="what the file holds"
    )
    parser.add_argument(
        "--save-mapping",
        type=Path,
        metavar="FILE",
        help="if the table can be read, save its options here, beside any other table's",
    )
    add_default_flag(parser)
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from app.importing.items.defaults import defaults_from
    from app.importing.requests.mappings import opened
    from app.importing.requests.one_file import OneFile, preview_file
    from app.importing.requests.options import reading_from

    target = options.save_mapping
    refuse_overwriting(target, options.file)
    defaults_from(options.default)
    saved = opened(read_file(str(target))) if target and target.is_file() else None
    asked = OneFile(
        content=read_file(options.file),
        table=options.table,
        reading=reading_from(options),
        mapping=saved or (opened(options.mapping) if options.mapping else None),
        default=tuple(options.default),
    )
    preview = preview_file(asked, load_settings())
    write_output(for_terminal(_as_text(preview), None), None)
    print_warnings([*preview.warnings, *preview.notes], options.verbose)
    # A file of several stores is ready to use: each gets an answer of its own.
    several = len(preview.stores) > 1 and options.store is None
    faults = [(each.code, each.path) for each in preview.errors]
    is_ready = several and faults == [("ambiguous", f"{options.table}::store")]
    errors = [] if is_ready else preview.errors
    if errors and target:
        raise CommandError(f"{ProblemError(errors)}\nThe mapping was not saved.")
    if errors:
        raise ProblemError(errors)
    if target:
        write_output(
            preview.mapping.model_dump_json(indent=2, exclude_defaults=True).encode() + b"\n",
            target,
        )


def _as_text(preview: FilePreview) -> str:
    rows = [row.cells for row in preview.rows if row.row > (preview.header_row or 0)]
    table = [("", "Header", "Read as", "First cells")]
    for at, column in enumerate(preview.columns):
        cells = [shown(row[at]) for row in rows if at < len(row) and row[at].strip()]
        table.append(
            (column.letter, shown(column.header), column.field or "-", ", ".join(cells[:3]))
        )
    widths = [max(map(len, cells)) for cells in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table] if rows else []
    for title, names in (("Sheets", preview.sheets), ("Stores", preview.stores)):
        lines += [f"{title}: {listed([*map(shown, names)])}"] if len(names) > 1 else []
    return "".join(f"{line}\n" for line in lines)
