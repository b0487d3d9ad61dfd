"""Excel 97-2003, through xlrd, which keeps error cells and number formats."""

import io
from typing import Any

import xlrd

from app.importing.tables.packed.cells import ERRORS, Asked, Book, coded, padded, zeros_in


def read(content: bytes, asked: Asked) -> Book:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {key: zeros_in(each.format_str or "") for key, each in book.format_map.items()}
    digits = [formats.get(style.format_key, 0) for style in book.xf_list]

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERRORS.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        if cell.ctype == xlrd.XL_CELL_NUMBER and digits[cell.xf_index]:
            return padded(cell.value, digits[cell.xf_index])
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheets = []
    for name in asked.chosen({sheet.name: not sheet.visibility for sheet in book.sheets()}):
        sheet = book.sheet_by_name(name)
        rows = [[value(cell) for cell in row] for row in sheet.get_rows()]
        merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
        sheets.append(coded(name, rows, merges, asked))
    return book.sheet_names(), sheets, bool(book.datemode)
