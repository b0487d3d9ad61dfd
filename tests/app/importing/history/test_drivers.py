"""The columns that `driver` names."""

from tests.support.files import DAYS, daily, refusal, said, sales

DAY = [day.toordinal() for day in DAYS]


def test_a_driver_is_each_days_mean_and_may_reach_into_coming_days():
    file = (
        "Date;SKU;Qty;Temp;Holiday\n2025-03-03;a;1;20,5;yes\n2025-03-03;b;1;21,5;yes\n"
        "2025-03-04;a;1;;no\n2025-03-05;;;-3;\n2025-03-06;a;;4;no\n"
    )
    read = sales(file, driver=["temp", "Holiday"])
    assert read.drivers == {
        "temp": {DAY[0]: 21, DAY[2]: -3, DAY[3]: 4},
        "Holiday": {DAY[0]: 1, DAY[1]: 0, DAY[3]: 0},
    }
    assert read.history.day.max() == DAY[1]
    assert not said(read, "ignored_columns")


def test_a_coming_day_is_for_every_store_unless_it_names_one():
    file = daily("Date,Store,SKU,Qty,Temp", "N,a,1,5", "S,a,1,9", days=DAYS[:1])
    file += "2025-03-04,,,,7\n2025-03-05,S,,,8\n"
    assert sales(file, driver=["Temp"], store="N").drivers == {"Temp": {DAY[0]: 5, DAY[1]: 7}}
    assert sales(file, driver=["Temp"], store="S").drivers["Temp"][DAY[2]] == 8


def test_a_driver_that_is_absent_or_no_number_is_refused():
    file = daily("Date,SKU,Qty,Temp", "a,1,warm")
    assert "row 2, column D ('Temp')" in refusal(sales, file, driver=["Temp"])
    assert "'Rain'" in refusal(sales, file, driver=["Rain"])
