"""What a supplier is sent, read back by other programs than wrote it."""

import csv
import io
import json
import zipfile
from urllib.parse import unquote

import openpyxl
import pypdf
import pytest

from app.cli import main

ITEM = {"price": 9.87, "unit_cost": 1.25, "shelf_life": 5, "daily_sales": 20, "supplier": "farm"}
ITEM |= {"stock": 0, "case_size": 6}
FARM = {"id": "farm", "name": "Long Acre", "address": "1 Lane\nVillage", "account_number": "A-77"}


def morning(*items, **terms):
    return {
        "date": "2026-03-02",
        "shop": {"name": "Corner Grocer", "address": "12 High Street\nTown"},
        "suppliers": [FARM | terms],
        "items": [ITEM | {"id": f"item-{at}"} | own for at, own in enumerate(items)],
    }


MORNING = morning(
    {"name": "Pears", "supplier_code": "007", "chosen_order": 18, "stock": 4321},
    {"name": "Plums", "chosen_order": 0},
    {"name": "Kale", "sold_by": "weight", "case_size": None, "chosen_order": 2.5},
    {"name": "Leeks", "unit": "bunch", "lead_time": 3, "chosen_order": 12},
    {"name": "Uncounted", "stock": None},
    {"name": "Figs", "supplier": "Market", "delivery_days": ["fri"], "chosen_order": 6},
    delivery_fee=4,
    cutoff="14:00",
)


def pages_of(content):
    reader = pypdf.PdfReader(io.BytesIO(content), strict=True)
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.fixture
def ask(client):
    return lambda request, **query: client.post("/orders", params=query, json=request)


def test_the_pdf_says_who_wants_what_and_when(ask):
    answer = ask(MORNING, supplier="farm", format="pdf")
    assert answer.headers["content-type"] == "application/pdf"
    assert answer.headers["x-items-unanswered"] == "1"
    [text] = pages_of(answer.content)
    for part in ("Long Acre 1 Lane Village", "Corner Grocer 12 High Street Town", "A-77"):
        assert part in text
    first, second = text.split("Deliver on ")[1:]
    assert first.startswith("Tue 3 Mar 2026")
    assert "007 Pears item-0 3 6 18 1.25 22.50 Kale item-2 loose 2.5 by weight 1.25 3.13" in first
    assert "Goods 25.63 Delivery fee 4.00 Total, 2 lines 3 29.63" in first
    assert second.startswith("Thu 5 Mar 2026")
    assert "Leeks item-3 2 6 bunch 12 bunch 1.25 15.00" in second
    assert "All deliveries 48.63" in second
    assert not any(word in text for word in ("Plums", "Uncounted", "Figs", "boxes"))


@pytest.mark.parametrize("form", ["pdf", "csv", "xlsx"])
def test_stock_forecasts_and_margins_leave_no_trace(ask, form):
    """The same order from a shop with other secrets gives the same file."""

    def parts(request):
        content = ask(request, supplier="farm", format=form).content
        if form != "xlsx":
            return content
        book = zipfile.ZipFile(io.BytesIO(content))
        return {n: book.read(n) for n in book.namelist() if n != "docProps/core.xml"}  # Its time.

    line = {"name": "Pears", "chosen_order": 18}
    secrets = {"stock": 77, "price": 3, "daily_sales": 2, "discount_price": 1, "shelf_life": 2}
    assert parts(morning(line)) == parts(morning(line | secrets))
    assert parts(morning(line)) != parts(morning(line | {"chosen_order": 24}))


def test_the_tables_have_the_same_lines_and_totals(ask):
    rows = rows_of(ask(MORNING, supplier="long acre", format="csv").content)
    assert [(r["supplier_code"], r["cases"], r["quantity"], r["unit"]) for r in rows] == [
        ("007", "3", "18", ""),
        ("", "", "2.5", "by weight"),
        ("", "2", "12", "bunch"),
    ]
    assert [row["total"] for row in rows] == ["29.63", "", "19"]
    assert {(r["shop"], r["shop_address"]) for r in rows} == {
        ("Corner Grocer", "12 High Street, Town")
    }
    content = ask(MORNING, supplier="farm", format="xlsx", delivery_date="2026-03-03").content
    [sheet] = openpyxl.load_workbook(io.BytesIO(content))
    cells = [[cell for cell in row if cell is not None] for row in sheet.values]
    assert ["From", "Corner Grocer"] in cells
    assert cells[-4][1:] == ["007", "item-0", "Pears", 3, 6, 18, 1.25, 22.5]
    assert cells[-1] == ["Total for 2026-03-03", 3, 29.63]


def test_users_text_stays_text_in_every_script(ask):
    names = ["Żółć Яблоки Μήλα Táo đỏ", "大白菜 りんご 배추", "แตงโม", "ვაშლი"]
    names += ['#panic("x") $a$ *b* @c \\ // --', "=1+1"]
    request = morning(
        *({"name": name} for name in (*names, "תפוחים", "تفاح", "सेब", "a\x00\u202eb"))
    )
    [text] = pages_of(ask(request, supplier="farm", format="pdf").content)
    assert [name for name in (*names, "a b") if name not in text] == []
    assert "boxes" not in text
    assert rows_of(ask(request, supplier="farm", format="csv").content)[5]["name"] == "'=1+1"
    request["shop"]["name"] = "=2+2"
    book = openpyxl.load_workbook(io.BytesIO(ask(request, supplier="farm", format="xlsx").content))
    formulas = [c for row in book.active.rows for c in row if str(c.value).startswith("=")]
    assert [cell.data_type for cell in formulas] == ["s", "s"]


def test_a_character_that_no_font_has_is_owned_up_to(ask):
    request = morning({"name": "\U000e0fff\U0005abcd\ufdd0"}, {"name": " "})
    [text] = pages_of(ask(request, format="pdf").content)
    assert "shown as boxes" in text
    assert "item-0" in text
    assert "item-1 item-1" in text


def test_a_long_order_keeps_every_line_and_repeats_its_heading(ask):
    items = [{"name": f"Thing {at}", "chosen_order": 6} for at in range(200)]
    items[7] |= {"name": "Q" * 500, "supplier_code": "Z" * 500, "unit": "J" * 500}
    pages = pages_of(ask(morning(*items), format="pdf").content)
    text = " ".join(pages)
    assert all(f" item-{at} " in text for at in range(200))
    assert (text.count("Q") - text.count("Quantity"), text.count("Z")) == (500, 500)
    assert all("Deliver on Tue 3 Mar" in page for page in pages)
    assert f"Page {len(pages)} of {len(pages)}" in pages[-1]
    assert "Total, 200 lines 200 1,500.00" in pages[-1]


def test_nothing_to_order_is_said_and_no_possible_order_is_refused(ask):
    idle = morning({"stock": 900})
    assert "Nothing is ordered" in pages_of(ask(idle, format="pdf").content)[0]
    assert rows_of(ask(idle, supplier="farm", format="csv").content) == []
    answer = ask(morning({}, min_cases=9, max_cases=3), supplier="farm", format="csv")
    assert answer.status_code == 422
    assert "min_cases is 9, above max_cases of 3" in answer.json()["detail"]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"supplier": "form", "format": "pdf"}, "The items have 'farm' and 'Market'"),
        ({"format": "pdf"}, "Set supplier to one of 'farm' and 'Market'"),
        ({"supplier": "farm"}, "Set format to pdf, csv or xlsx"),
        ({"supplier": "farm", "each_supplier": True, "format": "csv"}, "supplier or each_supplier"),
        ({"supplier": "Market", "format": "csv", "delivery_date": "2026-03-03"}, "for 2026-03-06"),
    ],
)
def test_refusals_name_the_way_out(ask, query, cause):
    answer = ask(MORNING, **query)
    assert answer.status_code == 422
    assert cause in answer.json()["detail"]


def test_an_id_cannot_shape_a_header_or_a_path(ask):
    ids = ['../菜"\r\nSet-Cookie: a', "a/b", "A:B"]
    request = morning(*({"supplier": each} for each in ids))
    header = ask(request, supplier=ids[0], format="csv").headers["content-disposition"]
    plain, whole = header.removeprefix("attachment; ").split("; ")
    assert plain == 'filename="order-2026-03-02-_-Set-Cookie-a.csv"'
    assert unquote(whole) == "filename*=UTF-8''order-2026-03-02-菜-Set-Cookie-a.csv"
    archive = zipfile.ZipFile(io.BytesIO(ask(request, each_supplier=True, format="csv").content))
    names = [name.removeprefix("order-2026-03-02-") for name in archive.namelist()[:3]]
    assert names == ["菜-Set-Cookie-a.csv", "a-b.csv", "A-B-2.csv"]


def test_the_command_writes_each_document_and_tells_the_buyer_the_rest(ask, tmp_path, capsys):
    (tmp_path / "morning.json").write_text(json.dumps(MORNING))
    command, folder = ["order", str(tmp_path / "morning.json")], tmp_path / "out"
    folder.mkdir()
    (folder / "order-2026-03-02-old.pdf").touch()
    assert main([*command, "--each-supplier", "-o", str(folder)]) == 0
    notes = " ".join(capsys.readouterr().err.split())
    for part in ("leaves out Uncounted", "can wait until Thu 5 Mar", "old.pdf is left from"):
        assert part in notes
    own = ask(MORNING, supplier="farm", format="pdf").content
    assert (folder / "order-2026-03-02-farm.pdf").read_bytes() == own
    assert (folder / "order-2026-03-02-Market-send-by-2026-03-05.pdf").exists()
    archive = zipfile.ZipFile(io.BytesIO(ask(MORNING, each_supplier=True, format="csv").content))
    assert "leaves out Uncounted" in archive.read("notes-for-the-buyer.txt").decode()
    assert main([*command, "--supplier=Market", "--shop-name=B", "-o", f"{folder}/m.csv"]) == 0
    [row] = rows_of((folder / "m.csv").read_bytes())
    assert (row["name"], row["shop"], row["shop_address"]) == ("Figs", "B", "12 High Street, Town")


def test_the_buyers_sheet_has_the_terms_and_the_lists_for_the_shelf(ask, tmp_path, capsys):
    old = {"stock": [{"quantity": 90, "days_left": 1}]}
    request = morning(
        {"name": "Pears", "discount_price": 0.5} | old,
        {"name": "Plums"} | old,
        min_cases=20,
        delivery_fee=4,
        cutoff="14:00",
    )
    sheet = ask(request).json()
    [order], [marked], [waste] = sheet["suppliers"], sheet["markdowns"], sheet["expiring"]
    first, second = rows_of(ask(request, format="csv").content)
    assert (first["supplier_note"], second["supplier_note"]) == (order["explanation"], "")
    assert (first["supplier_cutoff"], first["supplier_fee"]) == ("14:00", "4")
    book = openpyxl.load_workbook(io.BytesIO(ask(request, format="xlsx").content))
    expected = ("14:00", order["cases"], order["value"], 4, order["explanation"])
    assert list(book["Suppliers"].values)[1][4:] == expected
    (tmp_path / "morning.json").write_text(json.dumps(request))
    assert main(["order", str(tmp_path / "morning.json")]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert order["explanation"] in text
    assert "Delivery fees add 4.00." in text
    assert f"item-0 Pears {marked['quantity']:g} today 0.50 Waste to expect" in text
    assert f"item-1 Plums {waste['quantity']:g} today" in text
