"""The files of an order: the item table's ordering fields, and stock counts."""

from datetime import date

import pytest

from app.importing.requests.orders import OrderFiles, import_orders, import_orders_by_store
from app.importing.tables.reading import Reading
from app.settings import Settings
from solver import Item, ProblemError

ITEMS = "id,price,cost,shelf life,stock\na,2,1,5,9\nb,3,2,4,7\n"
SALES = "date,id,qty,price,cost\n2025-03-03,a,5,2,1\n2025-03-04,a,6,2,1\n"


def files(items=ITEMS, **others):
    texts = {name: v.encode() if isinstance(v, str) else v for name, v in others.items()}
    return OrderFiles(items=items.encode(), **texts)


def read(items=ITEMS, **others):
    inputs = import_orders(files(items, **others), Settings())
    assert all(Item.model_validate(item) for item in inputs.items)
    return inputs


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon, Thu", "mon thu"),
        ("mon-sat", "mon tue wed thu fri sat"),
        ("Tues & Thurs", "tue thu"),
        ("Sat to Mon", "mon sat sun"),
        ("Mon-Wed-Fri", "mon wed fri"),
        ("Mo, Mi, Fr", "mon wed fri"),
        ("lundi et jeudi", "mon thu"),
        ("ma t/m wo", "mon tue wed"),
        ("segunda-feira, sábado", "mon sat"),
        ("周一、周四", "mon thu"),
        ("daily", "mon tue wed thu fri sat sun"),
    ],
)
def test_delivery_days_in_a_cell_and_as_a_default(text, days):
    table = f'id,price,cost,shelf life,Delivery days\na,2,1,5,"{text}"\n'
    assert read(table).items[0]["delivery_days"] == days.split()
    assert read(default=[f"delivery_days={text}"]).defaults == {"delivery_days": days.split()}


def test_an_order_needs_no_width_and_takes_prices_from_the_history():
    table = "id,shelf life,Lead time,Sold by,Service level,Vendor,On order\na,5,2,kg,95%,Acme,12\n"
    inputs = read(table, history=SALES)
    assert inputs.items == [
        {
            "id": "a",
            "shelf_life": 5,
            "lead_time": 2,
            "sold_by": "weight",
            "min_fill_rate": 0.95,
            "supplier": "Acme",
            "price": 2,
            "unit_cost": 1,
            "on_order": [{"quantity": 12, "date": "2025-03-05"}],
        }
    ]
    assert "arrives today, 2025-03-05" in inputs.warnings[0].message


def test_counts_win_and_a_blank_is_not_zero():
    inputs = read(ITEMS + "c,1,1,1,\n", counts="SKU,Count\na,-2\nb,\nc,\nzz,4\n")
    assert [item.get("stock") for item in inputs.items] == [-2, 7, None]
    assert "'zz'" in inputs.warnings[0].message


def test_rows_with_use_by_dates_are_lots():
    counts = (
        "id,stock,use by,on order,due\na,4,2025-03-07,,\na,3,2025-03-05,6,2025-03-06\n"
        "a,1,2025-03-01,,\n"
    )
    item = read(counts=counts, date=date(2025, 3, 5)).items[0]
    assert [(lot["quantity"], lot["days_left"]) for lot in item["stock"]] == [
        (1, 0),
        (3, 1),
        (4, 3),
    ]
    assert item["on_order"] == [{"quantity": 6, "date": "2025-03-06"}]


def test_each_store_gets_its_own_counts_or_its_own_fault():
    counts = "id,stock,store\na,1,North\na,2,South\na,x,West\n"
    found = dict(import_orders_by_store(files(counts=counts), Settings()))
    assert [found[name].items[0]["stock"] for name in ("North", "South")] == [1, 2]
    assert found["West"].faults[0].path == "counts:4:stock"
    assert read(counts=counts, reading=Reading(store="south")).items[0]["stock"] == 2
    with pytest.raises(ProblemError, match="Set store"):
        read(counts=counts)
    with pytest.raises(ProblemError, match="Set store"):
        list(import_orders_by_store(files(counts=counts, history=SALES), Settings()))
