"""The account of a reading, for a person to hold against their till."""

from datetime import date

import numpy as np

from app.importing.rows.catalogue import TableCatalogue
from app.importing.tables.table import Table
from solver.internal import Floats, Ints, SalesRows, counted, listed, shown

_REASONS = {
    "cancelled_rows": "void or cancelled",
    "filtered_rows": "left out by where",
    "other_stores": "of other stores",
    "repeated_rows": "repeated",
    "unlikely_quantity": "with an unlikely quantity",
    "faulty_items": "of items with a fault",
    "days_ahead": "for coming days",
}
_OF_ANY_OTHER = "of totals or headings"
_SHARE_UNMATCHED = 0.03


def give_account(
    table: Table, rows: SalesRows, money: Floats, ids: list[str], catalogue: TableCatalogue
) -> None:
    """`rows` are those that count, before a period is spread over its days. `money` is theirs."""
    left_out: dict[str, int] = {}
    for code, count in table.findings.left_out.items():
        reason = _REASONS.get(code, _OF_ANY_OTHER)
        left_out[reason] = left_out.get(reason, 0) + count
    noun = "cell" if "quantity" in table.origins else "row"
    first, last = int(rows.day.min()), int(rows.day.max())
    days = int(np.count_nonzero(np.bincount(rows.day - first)))
    account = (
        f"{counted(len(rows.day) + sum(left_out.values()), noun)} read, on {counted(days, 'date')} "
        f"from {date.fromordinal(first)} to {date.fromordinal(last)}. They come to "
        f"{_amount(rows.quantity.sum())} units"
    )
    unpriced = np.isnan(money) & (rows.quantity != 0)
    if unpriced.mean() < 0.5 and not np.isnan(money).all():
        account += f" and {np.nansum(money):,.2f} in money"
        account += f" ({counted(int(unpriced.sum()), noun)} without any)" * bool(unpriced.any())
    if (returned := -rows.quantity[rows.quantity < 0].sum()) > 0:
        account += f", after returns of {_amount(returned)} units"
    parts = [f"{count:,} {reason}" for reason, count in left_out.items() if count]
    account += f". Left out: {listed(parts)}." if parts else ". Nothing was left out."
    table.findings.warn(
        "account", account + _unmatched(table, rows.item, rows.quantity, ids, catalogue)
    )


def _unmatched(
    table: Table, item: Ints, quantity: Floats, ids: list[str], catalogue: TableCatalogue
) -> str:
    """The account's last sentence. It is a warning too, where it is of much."""
    if not catalogue.names:
        return ""
    unknown = np.array([not catalogue.knows(each) for each in ids])
    if not unknown.any():
        return " All matched an item."
    units, lines = np.bincount(item, quantity, len(ids)), np.bincount(item, minlength=len(ids))
    largest = [at for at in np.argsort(-units, kind="stable").tolist() if unknown[at]]
    share = np.abs(units[unknown]).sum() / max(np.abs(units).sum(), 1e-9)
    sentence = (
        f"{counted(int(lines[unknown].sum()), 'row')} with {_amount(units[unknown].sum())} units "
        f"({share:.{0 if share >= 0.01 else 2}%}) matched no item: "
        f"{listed([shown(ids[at]) for at in largest[:9]], len(largest))}."
    )
    if max(share, lines[unknown].sum() / len(item)) > _SHARE_UNMATCHED:
        advice = "If they are sales of your items, the orders will be too small."
        table.findings.warn("unmatched_sales", f"{sentence} {advice}")
    return f" {sentence}"


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")
