"""Reading large files, against the libraries that only split them into cells.

python -m benchmarks.service.reading
"""

import io
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd
import xlsxwriter
from python_calamine import CalamineWorkbook

from app.importing.history import read_history
from app.importing.tables.reading import Reading
from app.settings import Settings
from benchmarks.timing import by_turns, compare, heading, machine

_ITEMS, _DAYS, _REPEATS = 500, 400, 5
_START = datetime(2024, 1, 1)


def workbook() -> tuple[bytes, float]:
    """Invented daily sales in 200,000 rows of nine columns, and the units that they hold."""
    chance, stream = np.random.default_rng(1), io.BytesIO()
    sold = chance.gamma(4, 5, (_DAYS, _ITEMS)).round(2)
    prices = chance.uniform(1, 6, _ITEMS).round(2)
    with xlsxwriter.Workbook(stream, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        header = "Date,SKU,Name,Category,Qty,Price,Cost,Facings,Sold out"
        sheet.write_row(0, 0, header.split(","))
        for row, (day, item) in enumerate(np.ndindex(_DAYS, _ITEMS), 1):
            names = 400_000 + item, f"Item {item}", f"Group {item % 12}"
            money = prices[item], round(0.6 * float(prices[item]), 2)
            cells = _START + timedelta(day), *names, sold[day, item], *money, 1 + item % 4, 0
            sheet.write_row(row, 0, cells)
    return stream.getvalue(), float(sold.sum())


def till_lines(rows: int = 1_000_000) -> tuple[bytes, float]:
    """Invented lines, each with a time to the second, and the units that they hold."""
    chance = np.random.default_rng(2)
    seconds = np.sort(chance.integers(0, _DAYS * 86_400, rows))
    item, quantity = chance.integers(0, _ITEMS, rows), chance.integers(1, 5, rows)
    lines = pd.DataFrame(
        {
            "Date": np.datetime64(_START) + seconds.astype("timedelta64[s]"),
            "Receipt": 1_000_000 + np.arange(rows) // 3,
            "SKU": 400_000 + item,
            "Item": np.array([f"Item {each}" for each in range(_ITEMS)])[item],
            "Qty": quantity,
            "Price": chance.uniform(1, 6, _ITEMS).round(2)[item],
        }
    )
    return lines.to_csv(index=False).encode(), float(quantity.sum())


def _measure(
    name: str,
    content: bytes,
    units: float,
    peers: Mapping[str, Callable[[io.BytesIO], object]],
    target: float,
) -> None:
    def ours() -> float:
        return float(read_history(content, Reading(), Settings()).history.quantity.sum())

    if not np.isclose(ours(), units):
        raise SystemExit(f"{name}: the units that were read are not those that were written.")
    for peer, read in peers.items():
        times = by_turns(ours, partial(_afresh, read, content), _REPEATS)
        compare(f"{name}, {len(content) / 1e6:.0f} MB; {peer}", [times], target, at_most=True)


def _afresh(read: Callable[[io.BytesIO], object], content: bytes) -> object:
    return read(io.BytesIO(content))


def _with_dates(stream: io.BytesIO) -> object:
    return pd.read_csv(stream, parse_dates=["Date"])


def _with_calamine(stream: io.BytesIO) -> object:
    return CalamineWorkbook.from_filelike(stream).get_sheet_by_index(0).to_python()


def main() -> None:
    print(machine())
    heading("File, and the peer", "Ours", "The peer's", "Ratio", "Target")
    _measure("200,000 rows of XLSX", *workbook(), {"python-calamine": _with_calamine}, 2)
    peers = {
        "pandas, with its dates parsed": _with_dates,
        "pandas, dates left as text": pd.read_csv,
    }
    _measure("A million till lines", *till_lines(), peers, 3)


if __name__ == "__main__":
    main()
