"""The options for reading tables, which the routes and the commands share."""

from app.importing.tables.reading import Reading

HELP = {
    "column": "HEADER=FIELD reads a column as that field, and HEADER= ignores it. Repeatable.",
    "sheet": "The workbook's sheet. By default, the one with the most known columns.",
    "encoding": "Of a CSV that is not Unicode, such as windows-1252. By default it is detected.",
    "decimal": "The decimal mark. By default the table's numbers decide.",
    "date_order": "Of a date's day, month and year. By default the table's dates decide.",
    "store": "The store to read, in files that hold several.",
    "default": "FIELD=VALUE for the items that lack the field, such as shelf_life=5. Repeatable.",
}
PER_FILE = ("column", "sheet", "encoding", "decimal")
"""A second file has these under a prefix, as in `history_column`."""
SHARED = ("date_order", "store")


def reading_from(options: object, prefix: str = "") -> Reading:
    """`options` has an attribute for each option, as a query or a command line does."""
    own = {name: getattr(options, prefix + name) for name in PER_FILE}
    return Reading(**own, **{name: getattr(options, name) for name in SHARED}, prefix=prefix)
