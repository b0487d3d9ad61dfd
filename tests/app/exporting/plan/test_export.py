import csv
import io
import tempfile

import openpyxl
import pytest

from app.examples import example_problem
from app.exporting.writers import xlsx_file

NAMES = [
    "=1+1",
    "@SUM(A1)",
    "-2",
    "<script>",
    "<r><t>x</r>",
    "http://example.com",
    "1/2",
    'é,"白菜"\n',
]


@pytest.fixture(scope="module")
def problem():
    problem = example_problem("produce-department")
    for item, name in zip(problem["items"], NAMES, strict=False):
        item["name"] = name
    problem["items"][0]["id"], problem["items"][1]["id"] = "00417", "102900011032343123"
    return problem


def test_csv_holds_every_figure_and_no_formula(client, problem):
    plan = client.post("/solve", json=problem).json()
    answer = client.post("/solve?format=csv", json=problem)
    assert answer.content.startswith(b"\xef\xbb\xbfid,")
    rows = list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"), newline="")))
    assert [row["name"] for row in rows[:8]] == ["'=1+1", "'@SUM(A1)", "'-2", *NAMES[3:]]
    for row, item in zip(rows, plan["items"], strict=True):
        assert (row.keys(), row["id"]) == (item.keys(), item["id"])
        numbers = {name: value for name, value in item.items() if isinstance(value, int | float)}
        assert {name: float(row[name]) for name in numbers} == pytest.approx(numbers)


@pytest.mark.parametrize("rows_in_memory", [5_000, 1])
def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(
    client, problem, rows_in_memory, monkeypatch, tmp_path
):
    monkeypatch.setattr(xlsx_file, "_ROWS_IN_MEMORY", rows_in_memory)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    plan = client.post("/solve", json=problem).json()
    answer = client.post("/solve?format=xlsx", json=problem)
    assert answer.headers["content-disposition"] == 'attachment; filename="plan.xlsx"'
    book = openpyxl.load_workbook(io.BytesIO(answer.content))
    header, *rows = book["Plan"].rows
    for row, item in zip(rows, plan["items"], strict=True):
        cells = {title.value: cell for title, cell in zip(header, row, strict=True)}
        for name in ("id", "name"):
            assert (cells[name].value, cells[name].data_type) == (item[name], "s")
        assert cells["profit"].value == pytest.approx(item["profit"])
    summary = {name: value for name, value, _ in book["Summary"].values}
    assert summary["profit"] == pytest.approx(plan["profit"])
    assert book["Notes"].max_row == 1 + len(plan["warnings"]) + len(plan["assumptions"])
    assert list(tmp_path.iterdir()) == []


def test_a_long_workbook_is_written_where_no_temporary_folder_can_be_made(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    page = xlsx_file.Page("Long", [xlsx_file.ColumnTitle("id")], [("a",)] * 6_000)
    assert openpyxl.load_workbook(io.BytesIO(xlsx_file.as_xlsx([page]))).active.max_row == 6_001


def test_a_workbook_lists_the_shelves(client):
    problem = example_problem("produce-shelves") | {"max_gap": 0.5}
    book = openpyxl.load_workbook(
        io.BytesIO(client.post("/solve?format=xlsx", json=problem).content)
    )
    assert [row[0] for row in book["Shelves"].values][1:] == [s["id"] for s in problem["shelves"]]
