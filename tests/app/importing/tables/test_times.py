"""Dates and ids in the less usual spellings: with an offset, from 1904, or typed in Parquet."""

import io
import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from uuid import UUID
from zoneinfo import ZoneInfo

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from tests.support.files import DAYS, daily, refusal, said, sales


def days_in(file, **options):
    return [date.fromordinal(day) for day in sales(file, **options).history.day.tolist()]


def parquet(**columns):
    stream = io.BytesIO()
    pq.write_table(pa.table({"date": DAYS[:2], "id": ["a", "b"], "qty": [1, 2]} | columns), stream)
    return stream.getvalue()


def periods(frequency):
    frame = pd.DataFrame({"date": pd.period_range(DAYS[0], periods=2, freq=frequency)})
    return parquet(date=pa.Table.from_pandas(frame)["date"])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Date", "2025-03-04T02:30:00Z"),
        ("Date", "2025-03-04 02:30:00.123+00"),
        ("Date", "2025-03-04 03:30:00 +0100"),
        ("Date", "March 4, 2025 2:30 AM UTC"),
        ("Date", "2025-03-03T21:30-05:00"),
        ("Date (UTC)", "2025-03-04 02:30"),
        ("Date", "2025-03-03 02:30"),
        ("Date", "2025-03-03T00:00:00Z"),
    ],
)
def test_a_time_with_an_offset_is_moved_to_the_shops_day(header, cell):
    file = f'{header},SKU,Qty\n"{cell}",a,1\n'
    assert days_in(file, time_zone="America/Los_Angeles") == [DAYS[0]]


@pytest.mark.parametrize(
    ("time", "is_warned"),
    [
        ("T12:30:00Z", True),
        (" 02:30 +0000", True),
        (" 12:30 +0000", False),
        (" 02:30 -0800", False),
    ],
)
def test_times_in_utc_are_pointed_out(time, is_warned):
    assert bool(said(sales(f"Date,SKU,Qty\n2025-03-04{time},a,1\n"), "utc_times")) == is_warned


def test_an_unknown_time_zone_is_refused_with_the_nearest():
    file = "Date,SKU,Qty\n2025-03-04T02:30Z,a,1\n"
    assert "America/Los_Angeles" in refusal(sales, file, time_zone="Los Angeles")


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%SZ", '"%d %b %Y %I:%M:%S %p +0000"'])
def test_a_large_file_keeps_its_offsets(form):
    chance, start = random.Random(0), datetime(2025, 3, 3, tzinfo=UTC)
    moments = [start + timedelta(seconds=chance.randrange(200_000)) for _ in range(9_000)]
    file = "Date,SKU,Qty,Note\n" + "".join(f"{m:{form}},a,1,{'x' * 220}\n" for m in moments)
    local = Counter(moment.astimezone(ZoneInfo("Asia/Kathmandu")).date() for moment in moments)
    assert Counter(days_in(file, time_zone="Asia/Kathmandu")) == local
    assert said(sales(file), "utc_times")
    assert Counter(days_in(file)) == Counter(moment.date() for moment in moments)


@pytest.mark.parametrize("cell", ["2025-03-03 14 h 30", "3 mars 2025 à 14 h 30", "2025-03-03 9 h"])
def test_canadian_french_times(cell):
    assert days_in(daily("Date,SKU,Qty", "a,1", days=[cell])) == [DAYS[0]]


def test_a_workbook_that_counts_from_1904():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", "SKU", "Qty"])
        sheet.write_row(1, 0, [(DAYS[0] - date(1904, 1, 1)).days, "a", 1])
        sheet.write_row(2, 1, ["a", 1])
        sheet.write_datetime(2, 0, DAYS[1], book.add_format({"num_format": "yyyy-mm-dd"}))
    assert days_in(stream.getvalue()) == DAYS[:2]


@pytest.mark.parametrize(
    ("column", "ids"),
    [
        (pa.array([UUID(int=n).bytes for n in (1, 2)], pa.uuid()), [UUID(int=1), UUID(int=2)]),
        (pa.array(['"007"', "4011"], pa.json_()), ["007", 4011]),
        (pa.array([Decimal(10**17 + 1), Decimal(10**17 + 2)]), [10**17 + 1, 10**17 + 2]),
        (pa.array([Decimal("4011.00"), Decimal("7.50")]), [4011, 7.5]),
    ],
)
def test_parquets_ids_are_read_as_written(column, ids):
    assert sales(parquet(id=column)).ids == [*map(str, ids)]


@pytest.mark.parametrize(
    ("frequency", "first", "days"),
    [
        ("D", "2025-03-03", 2),
        ("W", "2025-03-03", 14),
        ("W-SAT", "2025-03-02", 14),
        ("M", "2025-03-01", 61),
    ],
)
def test_parquets_periods_are_dates(frequency, first, days):
    found = days_in(periods(frequency))
    assert (str(found[0]), len(found)) == (first, days)


def test_periods_that_are_no_dates_are_refused_by_name():
    assert "frequency Q-DEC" in refusal(sales, periods("Q"))


def test_parquets_moments_keep_their_zone():
    moments = [datetime(2025, 3, 4, 2, 40, 7, 123, tzinfo=UTC)] * 2
    file = parquet(date=pa.array(moments, pa.timestamp("ns", "UTC")))
    assert said(sales(file), "utc_times")
    assert days_in(file, time_zone="America/Los_Angeles") == [DAYS[0]] * 2
    local = parquet(date=pa.array(moments, pa.timestamp("us", "America/Chicago")))
    assert days_in(local) == [DAYS[0]] * 2
