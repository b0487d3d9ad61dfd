"""An ordinary file gives the clean file's items; a doubtful one, a fault at its cell."""

import csv
import io
import random

import pytest

from app.exporting.templates import template
from app.importing.tables.text import delimited, large
from app.settings import Settings
from solver import Problem, ProblemError

CLEAN = (
    "id,name,facing_width,price,unit_cost,shelf_life,daily_sales\n"
    '00417,"Äpfel, rot",0.125,2.5,1.25,7,1250\n'
    "102900011032343123,Möhren,0.2,0.99,0.4,12,33.5\n"
)
HEADER, *ROWS = csv.reader(io.StringIO(CLEAN))
EXPECTED = [
    dict(zip(HEADER, ["00417", "Äpfel, rot", 0.125, 2.5, 1.25, 7, 1250], strict=True)),
    dict(zip(HEADER, ["102900011032343123", "Möhren", 0.2, 0.99, 0.4, 12, 33.5], strict=True)),
]
BODY = CLEAN.partition("\n")[2]
TABS = "\r\n".join("\t".join(row) for row in [HEADER, *ROWS])
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "unicode text": TABS.encode("utf-16"),
    "utf-16 without a mark": TABS.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("ö", "o\u0308"),
    "title and totals": f"Produce, week 3\n\n{CLEAN},,,,,,\n\nTotal,,,,,,1283.5\n",
    "separator line": f"sep=,\n{CLEAN}",
    "row of units": f"{','.join(HEADER)}\n,,m,€,€,days,-\n{BODY}",
    "trailing separators": f"{','.join(HEADER)}\n" + BODY.replace("\n", ",\n"),
    "synonyms": f" SKU ,Product,Width (m),PRICE €,Cost,Shelf-Life (days),Sales / day\n{BODY}",
    "symbols": f"Item,Description,A,p,c_a,E,daily sales\n{BODY}",
    "german": f'{";".join(HEADER)}\n="00417";Äpfel, rot;0,125;2,50 €;1,25 €;7;1.250\n'
    "102900011032343123;Möhren;0,2;0,99 €;0,40 €;12;33,5\n",
    "american": CLEAN.replace("1250", '"1,250"').replace(",2.5,", ", $2.50 ,"),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_items(items_of, form):
    assert items_of(SAVED[form], default=()) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Морковь мытая", "cp1251"),
        ("云南生菜", "gbk"),
        ("にんじん", "cp932"),
        ("Jabłka świeże", "cp1250"),
    ],
)
def test_a_code_page_is_detected_and_named(imported, name, encoding):
    answer = imported(f"id,name\n1,{name}\n".encode(encoding))
    assert answer.problem["items"][0]["name"] == name
    assert [warning.code for warning in answer.warnings] == ["encoding_guessed"]


def test_a_given_encoding_is_used_and_a_false_one_refused(items_of, faults_of):
    content = "id,name\n1,Pêches\n".encode("mac_roman")
    assert items_of(content, encoding="macintosh")[0]["name"] == "Pêches"
    for name in ("utf-8", "zip", "no such thing", "unicode_escape"):
        assert faults_of(content, encoding=name)[0].code == "encoding"


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1 234,5", 1234.5),
        ("1\u202f234", 1234),
        ("1'234.50", 1234.5),
        ("1,23,456.5", 123456.5),
        ("1.234.567", 1234567),
        ("(0.50)", -0.5),
        ("-$0.50", -0.5),
        ("0,50-", -0.5),
        ("R$ 3,20", 3.2),
        ("Fr. 2.50", 2.5),
        ("2.5 EUR/kg", 2.5),
        ("85p", 0.85),
        ("1.5E-2", 0.015),
        ("\uff11\uff12", 12),
    ],
)
def test_spellings_of_a_number(items_of, cell, value):
    assert items_of(f"id;discount_price\na;{cell}")[0]["discount_price"] == value


@pytest.mark.parametrize(
    "cell", ["NaN", "1e999", "true", "2-3", "1,2,3", "5k", "50%", "1_0", "--1", "#REF!"]
)
def test_what_is_no_number_is_not_read_as_one(faults_of, cell):
    (fault,) = faults_of(f"id;price\na;{cell}")
    assert fault.path == "items:2:price"
    assert "row 2, column B" in fault.message
    assert cell in fault.message


def test_a_doubtful_decimal_mark_is_asked_for(items_of, faults_of):
    content = "id;price\na;1.250\n"
    assert "1.25 or 1250" in faults_of(content)[0].message
    assert items_of(content, decimal="point")[0]["price"] == 1.25
    assert items_of(content, decimal="comma")[0]["price"] == 1250


@pytest.mark.parametrize(
    ("content", "code", "path"),
    [
        ("id,price\n1.029E+14,2\n", "invalid", "items:2:id"),
        ("id,price\na,2,5\nb,3\n", "malformed_table", "items:2:"),
        ('id,name,price\na,"Kale,2\nb,Leek,3\n', "malformed_table", "items:2:"),
        ("id;price\na;1.5\nb;2.5\nc;3,5\n", "ambiguous", "items:4:price"),
        ("id,price,cost\na,$2,€1\n", "ambiguous", "items::unit_cost"),
        ("id,Cost,Purchase price\na,1,2\n", "ambiguous", "items:1:unit_cost"),
        ("id,shelf_life\na,2 kg\n", "invalid", "items:2:shelf_life"),
        ("a,b\n1,2\n", "no_header", "items::"),
        ("id,price\n", "empty", "items::"),
        (b"\xd0\xcf\x11\xe0 and more", "unsupported_file", "items::"),
        ("id,name\n1,Crème brûlée à côté\n2,".encode() + b"\xe9", "encoding", "items::"),
    ],
)
def test_what_could_be_misread_is_refused(faults_of, content, code, path):
    assert [(fault.code, fault.path) for fault in faults_of(content)] == [(code, path)]


def test_all_faults_come_together_with_the_spreadsheets_row_numbers(faults_of):
    content = (
        "Title\n\nid,price,width,min_facings,max_facings,daily_sales\n"
        "a,cheap,1,1,2,3\n\nb,-1,1,1.5,2,3\na,1,,1,2,3\nc,1,1,5,2,3\n"
    )
    faults = faults_of(content, default=["unit_cost=1"])
    assert [(fault.code, fault.path) for fault in faults] == [
        ("missing", "items::shelf_life"),
        ("invalid", "items:4:price"),
        ("invalid", "items:6:price"),
        ("invalid", "items:6:min_facings"),
        ("duplicate_id", "items:7:id"),
        ("missing", "items:7:facing_width"),
        ("conflict", "items:8:min_facings"),
    ]


def test_one_cause_is_one_fault_however_many_rows_have_it(faults_of):
    faults = faults_of("id,price\n" + "".join(f"{n},x{n}x\n" for n in range(250)) + "z,-1\n")
    assert [fault.path for fault in faults] == ["items:2:price", "items:252:price"]
    assert faults[0].message.endswith("The same goes for rows 3, 4, 5, 6, 7 and 244 more.")


def test_other_columns_are_listed_and_can_be_mapped(imported, faults_of):
    content = "id,Tag,Shelf life (sealed),Price\na,4,2,9\n"
    assert "'Tag', 'Shelf life (sealed)'" in imported(content).warnings[0].message
    assert imported(content, column=["tag=price"]).problem["items"] == [{"id": "a", "price": 4}]
    assert imported(content, column=["Price=", "Tag=order_cost"]).problem["items"] == [
        {"id": "a", "order_cost": 4}
    ]
    assert "Did you mean price?" in faults_of(content, column=["Tag=prize"])[0].message
    assert faults_of(content, column=["Buy=unit_cost"])[0].code == "unknown_column"


@pytest.mark.parametrize("rows", [6, 500])
def test_too_many_rows_are_refused(faults_of, rows):
    content = "id,price\n" + "".join(f"{n},1\n" for n in range(rows))
    (fault,) = faults_of(content, settings=Settings(max_items=5))
    assert fault.code == "limit"
    assert fault.message.endswith("the limit is 5.")


def damaged(content, chance):
    pieces = [
        b'"',
        b",",
        b";",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"\xc3",
        b" ",
        b"-",
        b"e9",
        b".",
        b"(",
    ]
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        new = chance.choice([*pieces, b"", chance.randbytes(3)])
        content[at : at + chance.choice([0, 1, 5])] = new
    return bytes(content)


def test_any_bytes_give_a_problem_or_a_refusal(imported):
    chance, outcomes = random.Random(0), set()
    seeds = [each.encode() if isinstance(each, str) else each for each in SAVED.values()]
    for turn in range(1200):
        content = damaged(chance.choice(seeds), chance)
        if turn % 10 == 0:
            content = chance.choice([b"", b"PK\x03\x04", b"\xff\xfe"]) + chance.randbytes(
                turn // 10
            )
        try:
            Problem.model_validate(imported(content).problem)
            outcomes.add("read")
        except ProblemError as error:
            outcomes |= {fault.code for fault in error.faults}
    assert outcomes >= {"read", "invalid", "encoding", "malformed_table", "unsupported_file"}


def test_the_quick_reader_agrees_with_the_careful_one(imported, monkeypatch):
    def outcome(content, threshold):
        monkeypatch.setattr(delimited, "_LARGE", threshold)
        try:
            return imported(content)
        except ProblemError as error:
            return error.faults

    quick, regular_body = [], large.regular_body
    monkeypatch.setattr(
        large, "regular_body", lambda *a: quick.append(regular_body(*a)) or quick[-1]
    )
    chance = random.Random(1)
    for _ in range(250):
        seeds = [
            CLEAN.encode(),
            CLEAN.replace("\n", "\r\n\n").encode(),
            template("items", "csv", False),
        ]
        content = damaged(chance.choice(seeds), chance)
        assert outcome(content, 0) == outcome(content, 10**9), content
    assert sum(map(bool, quick)) > 30
