import random
from datetime import date, datetime, timedelta

import pytest

from app.exporting.templates import template
from app.importing.history import read_history
from app.importing.tables.reading import Reading
from app.importing.tables.text import delimited
from app.settings import Settings
from solver import ProblemError
from solver.demand.calibration.report import calibrated

DAYS = [date(2025, 1, 9) + timedelta(n) for n in range(28)]
SETTINGS = Settings()


def read(content, **reading):
    content = content.encode() if isinstance(content, str) else content
    return read_history(content, Reading(**reading), SETTINGS)


def dated(texts):
    return "Date;SKU;Qty\n" + "".join(f"{text};a;5\n" for text in texts)


def faults(content):
    with pytest.raises(ProblemError) as caught:
        calibrated(read(content))
    return [(fault.code, fault.path) for fault in caught.value.faults]


@pytest.mark.parametrize(
    "style",
    [
        "%Y-%m-%d",
        "%Y%m%d",
        "%Y/%m/%d 18:30",
        "%Y-%m-%dT23:30:00-05:00",
        "%d/%m/%Y",
        "%m/%d/%y 6:30 PM",
        "%d.%m.%y",
        "%d-%b-%y",
        "%A, %B %d, %Y",
        "%a %d %b %Y",
        "%Y年%m月%d日",
    ],
)
def test_spellings_of_a_date(style):
    days = read(dated(day.strftime(style) for day in DAYS)).history.day
    assert days.tolist() == [day.toordinal() for day in DAYS]


def test_a_workbooks_dates_and_serial_numbers(workbook):
    rows = [["date", "id", "quantity"], [datetime(2025, 1, 9, 18), "a", 1], [45667, "a", 2]]
    assert read(workbook(Sales=rows)).history.day.tolist() == [d.toordinal() for d in DAYS[:2]]


def test_day_or_month_first_is_asked_for_when_the_dates_do_not_tell():
    content = dated(["01/02/2025", "02/02/2025", "02/01/2025"])
    assert faults(content) == [("ambiguous", "history:2:date")]
    assert read(content, date_order="dmy").history.day[0] == date(2025, 2, 1).toordinal()
    assert read(content, date_order="mdy").history.day[0] == date(2025, 1, 2).toordinal()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (dated([*DAYS, "2025-02-30"]), ("invalid", "history:30:date")),
        (dated([*DAYS, "2052-01-20"]), ("invalid", "history:30:date")),
        (dated([DAYS[0], DAYS[21], "2025-03-13"]), ("ambiguous", "history::date")),
        ("date,pears,plums\n", ("empty", "history::")),
        ("date,id,sales\n2025-01-01,a,5\n", ("missing", "history::quantity")),
        ("date,id,qty\n2025-01-01,a,\n", ("missing", "history:2:quantity")),
        ("date,id,qty\n2025-01-01,a,0\n", ("no_sales", "history::quantity")),
        ("date,id,qty,facings\n2025-01-01,a,1,-2\n", ("invalid", "history:2:facings")),
        ("date,id,qty,stockout\n2025-01-01,a,1,maybe\n", ("invalid", "history:2:sold_out")),
        (
            "date,id,qty,store\n2025-01-01,a,1,N\n2025-01-01,a,1,S\n",
            ("ambiguous", "history::store"),
        ),
    ],
)
def test_what_would_mislead_is_refused(content, expected):
    assert faults(content) == [expected]


def test_a_longer_header_is_not_taken_for_a_field():
    sales = read("date,id,qty,Delivery cost,Sold out (Y/N)\n2025-01-01,a,1,3,Y\n")
    assert sales.history.delivered is None
    assert sales.history.sold_out.tolist() == [1]


def test_receipts_returns_and_discounts_make_up_a_days_demand():
    header = "date,id,quantity,discounted quantity,price,cost,discount price\n"
    day = "{0},a,6,0,2,1,0\n{0},a,3,0,5,1,0\n{0},a,-1,0,2,1,0\n{0},a,2,2,0,1,0.5\n"
    result = calibrated(read(header + "".join(day.format(each) for each in DAYS)))
    (item,) = result.items
    assert (item.daily_sales, item.evidence.discounted_sales) == (8, 2)
    assert (item.price, item.unit_cost, item.discount_price) == (3, 1, 0.5)
    assert {w.code for w in result.warnings} >= {"rows_added_up", "returns", "discounted_sales"}


def test_the_order_of_rows_does_not_matter():
    header, *rows = template("history", "csv", True).splitlines()
    shuffled = random.Random(0).sample(rows, len(rows))
    one, other = (calibrated(read(b"\n".join([header, *each]))) for each in (rows, shuffled))
    assert {item.id: item for item in one.items} == {item.id: item for item in other.items}


def test_any_bytes_give_estimates_or_a_refusal():
    chance, outcomes = random.Random(0), set()
    clean = b"\n".join(template("history", "csv", True).splitlines()[::97])
    for _ in range(150):
        content = bytearray(clean)
        for _ in range(chance.randint(1, 3)):
            content[chance.randrange(len(content))] = chance.choice(b'0123456789,-.e"\n/ \xff')
        try:
            assert all(
                i.estimates.daily_sales.value > 0 for i in calibrated(read(bytes(content))).items
            )
            outcomes.add("read")
        except ProblemError as error:
            outcomes.add(error.faults[0].code)
    assert outcomes >= {"read", "invalid", "malformed_table"}


def test_a_large_file_keeps_its_ids_and_its_decimal_mark():
    rows = "".join(f"{day};{n:06};1.250\n" for day in DAYS for n in range(3200))
    sales = read("date;id;qty\n" + rows, decimal="comma")
    assert len(rows) > delimited._LARGE
    assert (sales.ids[7], set(sales.history.quantity)) == ("000007", {1250})


def test_a_barcode_scanned_as_a_quantity_is_pointed_out_and_spares_the_other_items():
    clean = template("history", "csv", True)
    before = calibrated(read(clean))
    after = calibrated(read(clean + b"2025-05-01,bananas,401234567890,0,2,0,0\n"))
    assert "unlikely_quantity" in [w.code for w in after.warnings]
    levels = [[i.estimates.daily_sales.value for i in each.items[1:]] for each in (before, after)]
    assert levels[1] == pytest.approx(levels[0], rel=0.05)


@pytest.mark.parametrize(
    "style", ["%Y-%m-%dT%H:%M:%S", "%-m/%-d/%Y %-I:%M:%S %p", '"%b %-d, %Y %H:%M"']
)
def test_large_till_lines_keep_their_days(style, monkeypatch):
    moments = [datetime(2025, 9, 25) + timedelta(minutes=7 * n) for n in range(5000)]
    rows = "".join(f"{each.strftime(style)},{n},007,1\n" for n, each in enumerate(moments))
    monkeypatch.setattr(delimited, "_LARGE", 0)
    monkeypatch.setattr(delimited, "body_of", None)  # The careful way is not to be taken.
    sales = read(f"Müller's till\ndate,receipt,id,qty\n{rows}")
    assert sales.ids == ["007"]
    assert sales.history.day.tolist() == [each.toordinal() for each in moments]
