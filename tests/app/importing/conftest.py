import io

import openpyxl
import pytest

from app.importing.requests.problems import ImportRequest, import_problem
from app.importing.tables.reading import Reading
from app.settings import Settings
from solver import ProblemError

_REST = ("facing_width=1", "price=2", "unit_cost=1", "shelf_life=3", "daily_sales=5")


@pytest.fixture(scope="session")
def imported():
    """Reads an item table. Defaults stand in for the columns that a test does not care about."""
    settings = Settings()

    def read(content, default=_REST, settings=settings, **reading):
        asked = ImportRequest(
            items=content.encode() if isinstance(content, str) else content,
            reading=Reading(**reading),
            fields={"shelf_width": 10},
            default=default,
        )
        return import_problem(asked, settings)

    return read


@pytest.fixture(scope="session")
def items_of(imported):
    return lambda content, **options: imported(content, **options).problem["items"]


@pytest.fixture(scope="session")
def faults_of(imported):
    def read(content, **options):
        with pytest.raises(ProblemError) as caught:
            imported(content, **options)
        return caught.value.faults

    return read


@pytest.fixture(scope="session")
def workbook():
    """Sheets of rows as XLSX. A tuple is a value and its number format."""

    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for number, row in enumerate(rows, 1):
                for column, entry in enumerate(row, 1):
                    value, style = entry if isinstance(entry, tuple) else (entry, "General")
                    cell = sheet.cell(number, column, value)
                    if style != "General":
                        cell.number_format = style
        stream = io.BytesIO()
        book.save(stream)
        return stream.getvalue()

    return write
