"""What the exports of Square, Shopify and Loyverse do that their words alone do not tell."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.importing.tables.reading import TableName
from solver.internal import key_of

ON_SALE = "on_sale"
"""Stands for a field, for the column that says whether a store lists an item."""


class TillLayout(NamedTuple):
    """Headers are spelled by `key_of`."""

    marks: str
    """Patterns, separated by spaces, for the headers that tell this layout."""
    of_history: bool
    fields: Mapping[str, str]
    """Headers that mean something else here. With no field, one is ignored."""
    group: tuple[str, ...] = ()
    """The header that is the same on the rows of one order or product. What they share is
    written on the first alone."""
    by_store: Mapping[str, str] = {}
    """By field, a pattern for its header, whose group is a store's name."""

    def field_of(self, header: str) -> str | None:
        """None leaves the header to the vocabulary."""
        return "" if self.store_of(header) else self.fields.get(key_of(header))

    def store_of(self, header: str) -> tuple[str, str] | None:
        """The field and the store, for a column that is of one store."""
        for name, pattern in self.by_store.items():
            if found := re.fullmatch(pattern, header, re.IGNORECASE):
                return name, found[1]
        return None


_LAYOUTS = (
    # Shopify's orders, and any other whose lines are called so: the bare words are the order's.
    TillLayout(
        "lineitems?(quantity|qty)",
        True,
        dict.fromkeys(("name", "id", "location", "subtotal", "total"), ""),
        group=("name",),
    ),
    # Loyverse's items
    TillLayout(
        "handle soldbyweight|trackstock|(availableforsale|instock).+",
        False,
        {"description": "", "purchasecost": ""},
        group=("handle",),
        by_store={
            "price": r"price \[(.+)\]",
            "stock": r"in stock \[(.+)\]",
            ON_SALE: r"available for sale \[(.+)\]",
        },
    ),
    # Shopify's products and inventory
    TillLayout(
        "(url)?handle title",
        False,
        {"description": "", "type": "category", "productcategory": "", "availablenoteditable": ""},
        group=("handle", "urlhandle"),
    ),
    # Square's item library
    TillLayout(
        "token itemname",
        False,
        {"description": ""},
        by_store={
            "price": r"price ([^(\[$€£].+)",
            "stock": r"current quantity (.+)",
            ON_SALE: r"enabled (.+)",
        },
    ),
)


def layout_of(keys: Sequence[str], table: TableName) -> TillLayout | None:
    """The layout that has these headers, if any."""
    lines = "\n".join(keys)
    for layout in _LAYOUTS:
        if layout.of_history == (table == "history") and all(
            re.search(f"^({mark})$", lines, re.MULTILINE) for mark in layout.marks.split()
        ):
            return layout
    return None
