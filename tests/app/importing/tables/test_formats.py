"""Each kind of workbook, and Parquet, with the guarantees that XLSX has."""

import io
import struct
import subprocess
import sys
import zipfile
from datetime import datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from app.importing.history import read_history
from app.importing.tables.packed import sheets
from app.importing.tables.reading import Reading
from app.memory import Allowance, MemoryPool
from app.settings import Settings
from solver import NoPlanError
from tests.support.files import DAYS, content_of, items, levels, refusal, sales, xlsx

HEADER = ["SKU", "Name", "Width", "Price", "Cost", "Shelf life", "Daily sales", "Delivery interval"]
APPLES = ["Apples", 0.2, 2.5, 1.2, 10, 20]
LEEKS = ["L1", "Leeks", 0.15, 1.6, 0.9, 6, 6]
ERROR, PADDED, MERGED = object(), object(), object()
ROWS = [HEADER, [PADDED, *APPLES, MERGED], LEEKS]
FAULTY = [["id", "order_cost"], ["a", ERROR]]
REST = ["facing_width=1", "price=2", "unit_cost=1", "shelf_life=3", "daily_sales=5"]


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def parts_of(file):
    archive = zipfile.ZipFile(io.BytesIO(content_of(file)))
    return {name: archive.read(name) for name in archive.namelist()}


def ods(rows, repeats=1):
    """With the cells that LibreOffice writes."""

    def cell(value):
        number = 'office:value-type="float" office:value="{}"'
        attributes, text = {
            ERROR: (
                'office:value-type="string" office:string-value="" calcext:value-type="error"',
                "#DIV/0!",
            ),
            PADDED: (number.format(417), "00417"),
            MERGED: (number.format(2) + ' table:number-rows-spanned="2"', 2),
        }.get(value) or (
            'office:value-type="string"' if isinstance(value, str) else number.format(value),
            value,
        )
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    if repeats > 1:
        wide = cell("x" * 999).replace(">", ' table:number-columns-repeated="999">', 1)
        body += f'<table:table-row table:number-rows-repeated="{repeats}">{wide}</table:table-row>'
    parts = parts_of("workbooks/items.ods")
    xml = (
        parts["content.xml"]
        .decode()
        .replace(" office:version", ' xmlns:calcext="c" office:version')
    )
    start, end = xml.index("<table:table-row"), xml.index("</table:table>")
    return zipped(parts | {"content.xml": xml[:start] + body + xml[end:]})


def xlsb(rows):
    """The fewest records that make a binary workbook."""

    def record(kind, data=b""):
        sizes = ([n] if n < 128 else [n % 128 + 128, n // 128] for n in (kind, len(data)))
        return b"".join(map(bytes, sizes)) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<2I", column, value is PADDED)
        if value is ERROR:
            return record(3, place + b"\x07")
        if isinstance(value, str):
            return record(6, place + text(value))
        return record(5, place + struct.pack("<d", {PADDED: 417, MERGED: 2}.get(value, value)))

    cells = b"".join(
        record(0, struct.pack("<I", at) + bytes(21))
        + b"".join(cell(*each) for each in enumerate(row))
        for at, row in enumerate(rows)
    )
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    merge = record(176, struct.pack("<4I", 1, 2, 7, 7))
    sheet = record(129) + size + record(145) + cells + record(146) + merge + record(130)
    styles = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + text("00000"))
    styles += record(616) + record(617, struct.pack("<I", 2))
    styles += b"".join(record(47, struct.pack("<2H", 0, n) + bytes(12)) for n in (0, 164))
    name = record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("Items"))
    links = (
        '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    )
    return zipped(
        {
            "xl/workbook.bin": record(131) + record(143) + name + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": links,
            "xl/styles.bin": styles + record(618),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


def parquet(**columns):
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream, compression="zstd", row_group_size=10**6)
    return stream.getvalue()


@pytest.mark.parametrize("file", ["workbooks/strict.xlsx", "workbooks/items.ods"])
def test_the_sample_files(file):
    assert items(file, "name", "price", "daily_sales", default=())["A1"] == ("Apples", 2.5, 20)


@pytest.mark.parametrize(
    "file", ["workbooks/items.xls", xlsb(ROWS), ods(ROWS)], ids=["xls", "xlsb", "ods"]
)
def test_padded_codes_and_merged_cells(file):
    assert items(file, "price", "delivery_interval") == {"00417": (2.5, 2), "L1": (1.6, 2)}


@pytest.mark.parametrize(
    ("file", "sheet"),
    [("workbooks/items.xls", "Errors"), (xlsb(FAULTY), None), (ods(FAULTY), None)],
    ids=["xls", "xlsb", "ods"],
)
def test_an_error_does_not_pass_for_an_empty_cell(file, sheet):
    assert "'#DIV/0!'" in refusal(items, file, sheet=sheet, default=REST)


def test_the_dates_of_an_xls():
    assert sales("workbooks/items.xls", sheet="Sales").history.day.tolist() == [DAYS[1].toordinal()]


def test_a_cell_merged_downward_holds_for_all_its_rows():
    assert items("workbooks/merged-items.xlsx", "delivery_interval") == {"A1": (2,), "L1": (2,)}
    assert levels("workbooks/merged-dates.xlsx") == {"a": 20, "b": 6}


@pytest.mark.parametrize("far", ["XFD1048576", "ALL200000"])
def test_a_far_cell_neither_fills_the_memory_nor_spoils_the_table(far):
    parts = parts_of(xlsx(["H2:H3"], Items=[HEADER, ["A1", *APPLES, 2], LEEKS]))
    stray = f'<row r="{far[3:]}"><c r="{far}"><v>1</v></c></row></sheetData>'.encode()
    sheet = "xl/worksheets/sheet1.xml"
    file = zipped(parts | {sheet: parts[sheet].replace(b"</sheetData>", stray)})
    assert items(file, "delivery_interval") == {"A1": (2,), "L1": (2,)}


def test_a_small_file_that_unpacks_without_end_is_refused():
    assert "far more than its size" in refusal(items, ods(ROWS, repeats=90_000))


def test_parquet_keeps_its_types():
    file = parquet(
        date=pa.array([datetime(2025, 3, 4, 2)] * 2, pa.timestamp("us", "America/New_York")),
        sku=[102900011032343123, 7],
        qty=pa.array([0.2, 3], pa.float32()),
        price=[Decimal("2.50"), None],
        category=pa.array(["Fruit", None]).dictionary_encode(),
        tags=[["a"], []],
    )
    read = sales(file)
    assert (read.ids, read.categories) == (["102900011032343123", "7"], ["Fruit", None])
    assert (read.history.quantity.tolist(), read.history.price[0]) == ([0.2, 3], 2.5)
    assert set(read.history.day) == {DAYS[0].toordinal()}
    assert "damaged" in refusal(sales, file[:-20])


def test_parquet_is_bounded_before_it_is_built():
    file = parquet(**dict.fromkeys(("date", "id", "qty"), pa.nulls(30_000_000, pa.bool_())))
    settings = Settings(max_body_bytes=1_000_000)
    assert len(file) < 1_000_000
    assert "far more than its size" in refusal(read_history, file, Reading(), settings)


def test_unpacking_ends_when_its_client_hangs_up():
    allowance = Allowance(MemoryPool(10**9, 0, shared=False), "", 10)
    allowance.stopped = True
    endless = [sys.executable, "-c", "import time; time.sleep(600)"]
    with subprocess.Popen(endless, stdin=subprocess.PIPE) as child, pytest.raises(NoPlanError):
        allowance.run(lambda: sheets._output_of(child, b""))
    assert child.returncode < 0
