"""Rows of text as columns for a terminal."""

from rich.cells import cell_len, set_cell_size

_NAME_WIDTH = 28


def printable(text: str) -> str:
    """Users' text must not move a terminal's cursor, and XML cannot hold control characters."""
    return "".join(character if character.isprintable() else " " for character in text)


def label(name: str) -> str:
    """For a column of names."""
    name = printable(name)
    return name if cell_len(name) <= _NAME_WIDTH else set_cell_size(name, _NAME_WIDTH - 3) + "..."


def aligned(rows: list[list[str]]) -> list[str]:
    """The first row is the header, and the first column has names, which are users' text."""
    rows = [[printable(row[0]), *row[1:]] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return [
        "  ".join([set_cell_size(row[0], widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]
