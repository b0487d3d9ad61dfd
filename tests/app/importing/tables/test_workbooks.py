import io
import random
import re
import struct
import tracemalloc
import zipfile
from datetime import date

import pytest

from app.exporting.templates import template
from app.settings import Settings
from solver import ProblemError

SHEET = "xl/worksheets/sheet1.xml"
SMALL = [["id", "price"], ["a", 2]]


def rewritten(content, change, part=SHEET):
    stream = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return stream.getvalue()


def test_numbers_and_ids_come_as_the_sheet_shows_them(items_of, workbook):
    rows = [
        ["Produce"],
        [],
        [None, "SKU", "Price", "β"],
        [None, (417, "00000"), 1.234, (0.2, "0%")],
        [None, 102900011032343, "2,5 €", "15%"],
    ]
    assert items_of(workbook(Items=rows)) == [
        {"id": "00417", "price": 1.234, "space_elasticity": 0.2},
        {"id": "102900011032343", "price": 2.5, "space_elasticity": 0.15},
    ]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", True, date(2025, 1, 5)])
def test_a_cell_without_a_number_does_not_pass_for_an_empty_one(faults_of, workbook, cell):
    (fault,) = faults_of(workbook(Items=[["id", "order_cost"], ["a", cell]]))
    assert (fault.code, fault.path) == ("invalid", "items:2:order_cost")


def test_a_formula_gives_its_saved_result(items_of, workbook):
    content = workbook(Items=[["id", "price"], ["a", "=1+2"]])
    content = rewritten(content, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>3</v>", xml))
    assert items_of(content) == [{"id": "a", "price": 3}]


def test_an_id_that_excel_has_rounded_is_refused(faults_of, workbook):
    (fault,) = faults_of(workbook(Items=[["id", "price"], [1.02900011032343e17, 2]]))
    assert "lost digits" in fault.message


def test_the_sheet_is_found_or_asked_for(items_of, faults_of, workbook):
    assert items_of(workbook(Notes=[["Hello"]], Items=SMALL)) == [{"id": "a", "price": 2}]
    two = workbook(North=SMALL, South=[["id", "cost"], ["b", 3]])
    assert "'North' and 'South'" in faults_of(two)[0].message
    assert items_of(two, sheet="south") == [{"id": "b", "unit_cost": 3}]
    assert faults_of(two, sheet="East")[0].code == "unknown_sheet"


def test_a_wrongly_stated_size_loses_no_row(items_of, workbook):
    content = rewritten(workbook(Items=[*SMALL, ["b", 3]]), lambda x: x.replace(b"A1:B3", b"A1:A1"))
    assert len(items_of(content)) == 2


def test_a_zip_bomb_is_refused_without_being_inflated(faults_of, workbook):
    bomb = rewritten(workbook(Items=SMALL), lambda xml: xml + b" " * 30_000_000)
    size = zipfile.ZipFile(io.BytesIO(bomb)).getinfo(SHEET).file_size
    liar = bomb.replace(struct.pack("<I", size), struct.pack("<I", 500))
    settings = Settings(max_body_bytes=1_000_000)
    faults_of(workbook(Items=[]))  # Its imports do not count.
    tracemalloc.start()
    faults = [faults_of(each, settings=settings)[0] for each in (bomb, liar)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [fault.code for fault in faults] == ["limit", "unsupported_file"]
    assert "the limit is 4,000,000" in faults[0].message
    assert peak < 3_000_000


def test_xml_entities_are_refused(faults_of, workbook):
    entity = b'<!DOCTYPE x [<!ENTITY a "aaaa">]><worksheet'
    content = rewritten(workbook(Items=SMALL), lambda xml: xml.replace(b"<worksheet", entity, 1))
    assert faults_of(content)[0].code == "unsupported_file"


@pytest.mark.filterwarnings("ignore:::openpyxl.reader.workbook")
def test_any_damage_gives_items_or_a_refusal(imported):
    chance, outcomes = random.Random(0), set()
    content = template("items", "xlsx", False)

    def damage(data):
        at = chance.randrange(len(data))
        return data[:at] + chance.choice([b"", b"9", b"-", b"e999", b"<", b"\xff"]) + data[at + 1 :]

    parts = [SHEET, SHEET, "xl/sharedStrings.xml", "xl/workbook.xml", "xl/styles.xml", None]
    for part in chance.choices(parts, k=30):
        try:
            imported(rewritten(content, damage, part) if part else damage(content))
            outcomes.add("read")
        except ProblemError as error:
            outcomes.add(error.faults[0].code)
    assert outcomes >= {"read", "unsupported_file"}
