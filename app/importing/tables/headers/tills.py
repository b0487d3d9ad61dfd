"""What some tills' and stock systems' exports do that their words alone do not tell.

Nothing is asked about their other columns.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from app.importing.tables.reading import TableName
from solver.internal import key_of

ON_SALE = "on_sale"
"""Stands for a field, for the column that says whether a store lists an item."""

OTHER_CODE = "other_code"
"""Stands for a field, for a code by which another file may know the item."""


class TillLayout(NamedTuple):
    """Headers are spelled by `key_of`."""

    marks: str
    """Patterns, separated by spaces, for the headers that tell this layout."""
    of_history: bool
    fields: Mapping[str, str]
    """Patterns for the headers that mean something else here. With no field, one is ignored."""
    group: tuple[str, ...] = ()
    """The header that is the same on the rows of one order or product. What they share is
    written on the first alone."""
    by_store: Mapping[str, str] = {}
    """By field, a pattern for its header, whose group is a store's name."""
    counts_rows: bool = False
    """A blank quantity is one unit."""

    def field_of(self, header: str) -> str | None:
        """None leaves the header to the vocabulary."""
        key = key_of(header)
        own = (name for pattern, name in self.fields.items() if re.fullmatch(pattern, key))
        return "" if self.store_of(header) else next(own, None)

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
    # Square's item details, and Loyverse's receipts by item
    TillLayout("pricepointname eventtype", True, {}),
    TillLayout("receiptnumber receipttype modifiersapplied", True, {}),
    # Toast's item selections. Both prices are of the whole line.
    TillLayout(
        "itemselectionid menuitem",
        True,
        {"itemid|masterid": OTHER_CODE, "netprice": "revenue", "grossprice|tax": ""},
    ),
    # Clover's line items
    TillLayout(
        "lineitemdate itemrevenue",
        True,
        {
            "lineitemdate": "date",
            "itemsku": "id",
            "itemid|itemproductcode": OTHER_CODE,
            "perunitquantity": "quantity",
            "itemunit": "unit",
            "itemrevenue": "revenue",
        },
        counts_rows=True,
    ),
    # Zettle's raw data, also in Swedish and Danish. Its Price is of the whole line.
    TillLayout(
        "(finalprice|slutpris|endeligpris).{0,3} variant",
        True,
        {
            "(finalprice|slutpris|endeligpris).{0,3}": "revenue",
            "(price|pris).{0,3}": "",
            "dato": "date",
            "namn|navn": "name",
            "antal": "quantity",
            "streckkod|stregkode": OTHER_CODE,
        },
    ),
    # Lightspeed's R-Series
    TillLayout(
        "systemid customsku",
        False,
        {
            "customsku": "id",
            "systemid|manufactsku": OTHER_CODE,
            "qty": "stock",
            "vendorid": "supplier_code",
        },
    ),
    # Lightspeed's X-Series
    TillLayout(
        "handle supplyprice",
        False,
        {"id": OTHER_CODE, "description": "", "variantoptiononevalue": "variant"},
        by_store={"stock": r"inventory_(.+)"},
    ),
    # Odoo's products, under the fields' names or their labels
    TillLayout(
        "defaultcode|internalreference listprice|salesprice",
        False,
        {
            "defaultcode|internalreference": "id",
            "id|externalid": OTHER_CODE,
            "listprice": "price",
            "standardprice": "unit_cost",
            "expirationtime|expirationdate": "shelf_life",
            "qtyavailable": "stock",
            "categid(name)?": "category",
            "uomid(name)?|uomname": "unit",
            "description|producttype": "",
        },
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
    own = (each for each in _LAYOUTS if each.of_history == (table == "history"))
    return next((each for each in own if _pattern(each.marks).match(lines)), None)


@cache
def _pattern(marks: str) -> re.Pattern[str]:
    """It matches lines among which each mark is."""
    return re.compile("".join(f"(?=(?s:.*)^({mark})$)" for mark in marks.split()), re.MULTILINE)
