"""Rows of text as columns for a terminal."""

from rich.cells import cell_len, set_cell_size


def aligned(rows: list[list[str]]) -> list[str]:
    """The first row is the header, and the first column has names, which are users' text."""
    rows = [["".join(c if c.isprintable() else " " for c in row[0]), *row[1:]] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return [
        "  ".join([set_cell_size(row[0], widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]
