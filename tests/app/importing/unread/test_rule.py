"""The rule for unread columns, on many forms: read, or asked about, and otherwise left alone."""

import random
from contextlib import suppress

import pytest

from solver import ProblemError
from tests.support import exports
from tests.support.files import (
    a_day,
    advice,
    levels,
    morning,
    offers_in,
    pressing,
    refusal,
    said,
    sales,
)


def stock(inputs):
    return inputs.items[0].get("stock")


def coming(inputs):
    return sum(each["quantity"] for each in inputs.items[0].get("on_order", []))


def has_avocados(inputs):
    return any(each["id"] == "4225" and "last_date" not in each for each in inputs.items)


FORMS = {
    **{f"sales: {name}": ("history", file, a_day, 20) for name, file in exports.SALES.items()},
    **{
        f"stock: {name}": ("counts", f, stock, right) for name, (f, right) in exports.COUNTS.items()
    },
    **{
        f"order: {name}": ("counts", f, coming, right)
        for name, (f, right) in exports.ORDERS.items()
    },
    **{f"items: {name}": ("items", f, has_avocados, False) for name, f in exports.INACTIVE.items()},
}
HARMLESS = {
    f"{table}: {name}": (table, file)
    for table, files in exports.HARMLESS.items()
    for name, file in files.items()
}


@pytest.mark.parametrize(("table", "file", "figure", "right"), FORMS.values(), ids=FORMS)
def test_a_form_is_read_rightly_or_one_answer_to_its_question_puts_it_right(
    table, file, figure, right
):
    def attempt(**options):
        try:
            inputs = morning(**{table: file}, **options)
        except ProblemError as error:
            return None, str(error)
        found = None if inputs.faulty else figure(inputs)
        return found, said(inputs, "unclear_column") + said(inputs, "parts_added_up")

    found, question = attempt()
    answered = (attempt(**advice(question, at))[0] for at in range(offers_in(question)))
    assert found == right or right in answered


@pytest.mark.parametrize(("table", "file"), HARMLESS.values(), ids=HARMLESS)
def test_a_harmless_column_needs_no_option_and_gets_no_warning(table, file):
    inputs = morning(**{table: file})
    assert (a_day(inputs), stock(inputs), has_avocados(inputs)) == (20, 24, True)
    assert pressing(inputs) == set()


def test_an_unknown_word_beside_a_known_one_is_settled_alone():
    file = exports.each_day("Date,SKU,Qty,Type", "a,20,Sale", "a,4,Refund", "a,4,Hamper")
    assert levels(file, **advice(refusal(sales, file), 2)) == {"a": 20}


def test_a_rare_unknown_word_is_only_a_warning():
    file = exports.each_day("Date,SKU,Qty,Type", "a,20,S") + "2026-03-01,a,1,X\n"
    assert "'X' marks 1 row" in said(sales(file), "unclear_column")


def test_a_flag_whose_days_sell_more_may_be_an_offer():
    rows = (
        f"{day},{sku},{40 if (at + n) % 7 == 0 else 20},{'NY'[(at + n) % 7 == 0]}"
        for at, day in enumerate(exports.DAYS)
        for n, sku in enumerate("ab")
    )
    file = exports.table("Date,SKU,Qty,Deal", *rows)
    assert sales(file, **advice(said(sales(file), "unclear_column"))).history.promotion.sum() == 8


def test_equal_rows_can_be_told_to_add_up():
    assert levels(exports.SALES["pasted daily"], repeated_rows="add")["4011"] == 25
    assert stock(morning(counts=exports.COUNTS["pasted"][0], repeated_rows="add")) == 48


def test_a_meaning_that_is_none_is_refused():
    file = exports.SALES["doc codes"]
    assert "HEADER=VALUE=MEANING" in refusal(sales, file, means=["Doc=CRN=credit"])


@pytest.mark.parametrize("lines_a_day", [1, 2, 4, 30])
def test_no_line_of_a_random_small_shop_is_taken_for_a_copy(lines_a_day):
    chance = random.Random(lines_a_day)
    for _ in range(15):
        lines = [
            (day, chance.choice("aabc"), chance.choice((1, 1, 1, 2)))
            for day in exports.DAYS
            for _ in range(chance.randint(1, 2 * lines_a_day))
        ]
        read = sales(exports.table("Date,SKU,Qty", *(f"{d},{i},{n}" for d, i, n in lines)))
        assert (len(read.history.day), pressing(read)) == (len(lines), set())


def test_a_weighed_items_labels_are_not_counted_as_kilos():
    items = "id,price,cost,life,unit\n4011,1.5,0.9,5,kg\n4225,1,0.5,5,each\n"
    ((item, fault),) = morning(items, exports.SALES["upc labels"]).faulty.values()
    assert (item["id"], "sold by weight" in fault) == ("4011", True)


def test_lines_of_a_large_file_count_once():
    rows = [f"{exports.DAYS[at // 400]},a,1,R{at // 2},{at % 2},{'x' * 220}" for at in range(9_000)]
    read = sales(exports.table("Date,SKU,Qty,Receipt,Line,Note", *rows, *rows[-7:]))
    assert read.history.quantity.sum() == 9_000


@pytest.mark.parametrize("cell", ["#DIV/0!", "about 24", "NaN"])
def test_one_bad_count_does_not_hand_the_column_back_to_the_books(cell):
    inputs = morning(counts=exports.counts("On hand,Counted", f"61,{cell}", "30,12"))
    assert ([item["stock"] for item in inputs.items], list(inputs.faulty)) == ([12], [0])


def test_a_total_may_be_labelled_in_a_column_that_is_not_read():
    file = "Receipt,Date,SKU,Qty\n-,,-,-\nR1,2026-03-01,a,2\nR2,2026-03-01,a,3\nTotal,,,5\n"
    assert levels(file) == {"a": 5}


def test_codes_that_a_spreadsheet_has_shown_with_thousands_are_joined():
    assert stock(morning(counts='SKU,On hand\n"4,011",24\n4 225,12\n')) == 24


def test_any_mix_of_columns_is_read_or_refused_and_never_crashes():
    chance = random.Random(0)
    for _ in range(150):
        table, file = exports.random_mix(chance)
        with suppress(ProblemError):
            inputs = morning(**{table: file})
            assert all(item["id"] for item in inputs.items)


def test_an_answer_about_a_series_holds_for_a_file_of_two_rows():
    file = "Date,SKU,Qty,Invoice\n2026-03-01,a,5,INV-7\n2026-03-01,a,2,CN-3\n"
    assert levels(file, means=["Invoice=CN-#=return"]) == {"a": 3}


def test_credit_notes_that_are_negative_already_are_no_question():
    file = exports.SALES["credit note's number"].replace(",4,CN", ",-4,CN")
    assert (levels(file)["4011"], pressing(sales(file))) == (20, set())


def test_a_row_for_all_that_is_no_sum_counts():
    file = exports.each_day("Date,SKU,Qty,Customer", "a,12,Walk-in", "a,8,All Saints School")
    assert levels(file) == {"a": 20}


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Time,Time zone", "02:30,UTC"), ("Time (UTC)", "2:30 AM"), ("Time", "02:30:00Z")],
)
def test_a_time_in_utc_may_have_a_column_of_its_own(header, cells):
    file = exports.each_day(f"Date,SKU,Qty,{header}", f"a,20,{cells}")
    local = sales(file, time_zone="America/Los_Angeles")
    assert (pressing(sales(file)), pressing(local)) == ({"utc_times"}, set())
    assert local.history.day.min() == exports.DAYS[0].toordinal() - 1
