"""Invented rows, under the headers that some tills and stock systems write."""
# ruff: noqa: E501

from datetime import date

import pytest

from app.importing.requests.orders import OrderFiles, import_orders, import_orders_by_store
from tests.support.files import SETTINGS, a_day, items, levels, morning, pressing, refusal, sales

SQUARE_SALES = """\
Date,Time,Time Zone,Category,Item,Qty,Price Point Name,SKU,Modifiers Applied,Gross Sales,\
Discounts,Net Sales,Tax,Transaction ID,Payment ID,Device Name,Notes,Details,Event Type,Location,\
Dining Option,Customer ID,Customer Name,Customer Reference ID,Unit,Count,GTIN,Itemization Type
2025-03-03,09:01:00,London,Fruit,Pears,2.5,Regular,P1,,$5.00,$0.00,$5.00,$0.00,t1,p1,Till,,,\
Payment,Mill Lane,,,,,kg,1,,Physical Good
2025-03-03,09:20:00,London,Veg,Kale,3.0,Large,,,$4.50,$0.00,$4.50,$0.00,t2,p2,Till,,,\
Payment,Mill Lane,,,,,ea,3,,Physical Good
2025-03-03,09:40:00,London,Veg,Kale,-1.0,Large,,,-$1.50,$0.00,-$1.50,$0.00,t3,p3,Till,,,\
Refund,Mill Lane,,,,,ea,-1,,Physical Good
"""
SQUARE_ITEMS = """\
Token,Item Name,Variation Name,SKU,Description,Categories,Reporting Category,GTIN,Weight (lb),\
Price,Online Sale Price,Archived,Default Unit Cost,Default Vendor Name,Enabled Mill Lane,\
Current Quantity Mill Lane,New Quantity Mill Lane,Stock Alert Count Mill Lane,Price Mill Lane,\
Enabled Quayside,Current Quantity Quayside,Price Quayside,Tax - Sales Tax (6%)
T1,Pears,Regular,P1,Ripe,Fruit,Fruit,,,2.00,,N,1.20,Acme,Y,12,,3,,Y,4,2.20,N
T2,Kale,Large,,,Veg,Veg,,,1.50,,N,0.70,Acme,Y,5,,,,N,,,N
"""
SHOPIFY_ORDERS = """\
Name,Email,Financial Status,Paid at,Fulfillment Status,Currency,Subtotal,Taxes,Total,Discount Code,\
Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem compare at price,Lineitem sku,\
Lineitem fulfillment status,Billing Name,Cancelled at,Vendor,Location,Id,Source
#1,,paid,,fulfilled,GBP,5.5,0,5.5,,2025-03-03 10:00:00 +0000,2,Pears,2.00,,P1,fulfilled,,,A,Mill,91,pos
#1,,,,,,,,,,2025-03-03 10:00:00 +0000,1,Kale,1.50,,K1,fulfilled,,,A,,,
#2,,refunded,,,GBP,9,0,9,,2025-03-03 11:00:00 +0000,3,Pears,2.00,,P1,pending,,2025-03-03 12:00,A,,92,web
#2,,,,,,,,,,2025-03-03 11:00:00 +0000,2,Kale,1.50,,K1,pending,,,A,,,
#3,,paid,,,GBP,8,0,8,,2025-03-03 12:00:00 +0000,4,Pears,2.00,,P1,pending,,,A,,93,web
"""
SHOPIFY_PRODUCTS = """\
Handle,Title,Body (HTML),Vendor,Product Category,Type,Option1 Name,Option1 Value,Variant SKU,\
Variant Grams,Variant Inventory Qty,Variant Price,Variant Compare At Price,Variant Barcode,\
Image Src,Variant Weight Unit,Cost per item,Price / International,Status
pears,Pears,<p>Ripe</p>,Acme,Food > Fruit,Fruit,Title,Default Title,P1,0,12,2.00,,,a.jpg,kg,1.20,,active
pears,,,,,,,,,,,,,,b.jpg,,,,
kale,Kale,,Acme,,Veg,Size,Small,K1,0,5,1.50,,,,kg,0.70,,active
kale,,,,,,,Large,K2,0,2,2.50,,,,kg,1.10,,
"""
SHOPIFY_INVENTORY = """\
Handle,Title,Option1 Name,Option1 Value,SKU,Location,Bin name,Incoming (not editable),\
Unavailable (not editable),Committed (not editable),Available (not editable),On hand (current),\
On hand (new)
pears,Pears,Title,Default Title,P1,Mill,,6,0,0,9,9,
kale,Kale,Size,Small,K1,Mill,,not stocked,not stocked,not stocked,not stocked,not stocked,
"""
LOYVERSE_RECEIPTS = """\
Date,Receipt number,Receipt type,Category,SKU,Item,Variant,Modifiers applied,Quantity,Gross sales,\
Discounts,Net sales,Cost of goods,Gross profit,Taxes,POS,Store,Cashier name,Comment,Status
13/03/2025 09:05,1-1,Sale,Fruit,10001,Pears,,,2.500,5.00,0.00,5.00,3.00,2.00,0.00,POS 1,Mill,A,,Closed
13/03/2025 09:15,1-2,Sale,Fruit,10001,Pears,,,9.000,18.00,0.00,18.00,10.8,7.2,0.00,POS 1,Mill,A,,Cancelled
13/03/2025 09:25,1-3,Sale,Veg,10002,Kale,Small,,1.000,1.50,0.00,1.50,0.00,1.50,0.00,POS 1,Mill,A,,Closed
"""
LOYVERSE_ITEMS = """\
Handle,SKU,Name,Category,Description,Sold by weight,Option 1 name,Option 1 value,Cost,Barcode,\
SKU of included item,Quantity of included item,Track stock,Available for sale [Mill],Price [Mill],\
In stock [Mill],Low stock [Mill]
pears,10001,Pears,Fruit,,Y,,,0.00,,,,Y,Y,2.00,7.250,
kale,10002,Kale,Veg,,N,Size,Small,0.70,,,,Y,Y,1.50,5,
kale,10003,,,,,,Large,1.10,,,,N,Y,2.50,,
"""
LIFE = ["shelf_life=5"]


def ordered(table, *fields, **others):
    texts = {name: text.encode() for name, text in others.items()}
    asked = OrderFiles(items=table.encode(), default=LIFE, date=date(2025, 3, 14), **texts)
    return [tuple(map(item.get, fields)) for item in import_orders(asked, SETTINGS).items]


def test_square():
    assert levels(SQUARE_SALES) == {"P1": 2.5, "Kale (Large)": 2}
    assert sales(SQUARE_SALES).history.price.tolist() == [2, 1.5, 1.5]
    stores = import_orders_by_store(OrderFiles(items=SQUARE_ITEMS.encode(), default=LIFE), SETTINGS)
    assert {
        store: [(i["id"], i["price"], i["unit_cost"], i["stock"]) for i in inputs.items]
        for store, inputs in stores
    } == {
        "Mill Lane": [("P1", 2, 1.2, 12), ("Kale (Large)", 1.5, 0.7, 5)],
        "Quayside": [("P1", 2.2, 1.2, 4)],
    }
    assert "Set store" in refusal(items, SQUARE_ITEMS, history=SQUARE_SALES)
    assert len(items(SQUARE_ITEMS, history=SQUARE_SALES, store="Mill Lane")) == 2


def test_shopify():
    assert levels(SHOPIFY_ORDERS) == {"P1": 6, "K1": 1}
    fields = ("id", "name", "category", "price", "unit_cost", "stock", "on_order")
    assert ordered(SHOPIFY_PRODUCTS, *fields, history=SHOPIFY_ORDERS, counts=SHOPIFY_INVENTORY) == [
        ("P1", "Pears", "Fruit", 2, 1.2, 9, [{"quantity": 6, "date": "2025-03-14"}]),
        ("K1", "Kale (Small)", "Veg", 1.5, 0.7, 5, None),
        ("K2", "Kale (Large)", "Veg", 2.5, 1.1, 2, None),
    ]


def test_loyverse():
    assert levels(LOYVERSE_RECEIPTS) == {"10001": 2.5, "10002": 1}
    fields = ("name", "category", "sold_by", "price", "unit_cost", "stock")
    assert ordered(LOYVERSE_ITEMS, *fields, history=LOYVERSE_RECEIPTS) == [
        ("Pears", "Fruit", "weight", 2, 1.2, 7.25),
        ("Kale (Small)", "Veg", None, 1.5, 0.7, 5),
        ("Kale (Large)", "Veg", None, 2.5, 1.1, None),
    ]


TOAST = """\
Location,Order Id,Order #,Sent Date,Order Date,Check Id,Server,Table,Dining Area,Service,\
Dining Option,Item Selection Id,Item Id,Master Id,SKU,PLU,Menu Item,Menu Subgroup(s),Menu Group,Menu,\
Sales Category,Gross Price,Discount,Net Price,Qty,Tax,Void?,Deferred,Tax Exempt,\
Tax Inclusion Option,Dining Option Tax,Tab Name
Mill,900000001,1,3/13/25 9:01 AM,3/13/25 9:00 AM,71,Ann,,,Lunch,Take Out,800000000000001,500000000000001,600000000000001,,,Pears,,Fruit,Shop,Food,4.00,0.00,4.00,2.0,0.30,false,false,false,Tax Not Included,No Effect,
Mill,900000001,1,3/13/25 9:01 AM,3/13/25 9:00 AM,71,Ann,,,Lunch,Take Out,800000000000002,500000000000001,600000000000001,,,Pears,,Fruit,Shop,Food,4.00,0.00,4.00,2.0,0.30,false,false,false,Tax Not Included,No Effect,
Mill,900000002,2,3/13/25 9:09 AM,3/13/25 9:08 AM,72,Bo,4,Patio,Lunch,Dine In,800000000000003,500000000000001,600000000000001,,,Pears,,Fruit,Shop,Food,18.00,0.00,18.00,9.0,0.00,true,false,false,Tax Not Included,No Effect,
Mill,900000002,2,3/13/25 9:09 AM,3/13/25 9:08 AM,72,Bo,4,Patio,Lunch,Dine In,800000000000004,500000000000002,600000000000002,,4627,Kale,,Veg,Shop,Food,1.50,0.00,1.50,1.0,0.10,false,false,true,Tax Not Included,No Effect,
"""
CLOVER = """\
Line Item Date,Order Employee ID,Order Employee Name,Order Employee Custom ID,Item ID,\
Item Product Code,Item SKU,Order ID,Item Name,Currency,Per Unit Quantity,Item Unit,Item Revenue,\
Modifiers,Modifiers Revenue,Total Revenue,Discounts,Total Discount,Order Discounts,\
Order Discount Proportion,Item Total,Item Tax Rate,Item Fee,Tax Amount,\
Item Total with Tax/Fee Amount,Refunded,Exchanged,Order Payment State,Service Charge
13-Mar-2025 09:01 AM EDT,E1,Ann,,QX1,,P1,O1,Pears,USD,4.000,lb,8.00,,,8.00,,0.00,,,8.00,0.0,0.00,0.00,8.00,false,false,Paid,
13-Mar-2025 09:01 AM EDT,E1,Ann,,QX2,4627,,O1,Kale,USD,,,1.50,,,1.50,,0.00,,,1.50,0.0,0.00,0.00,1.50,false,false,Paid,
13-Mar-2025 01:20 PM EDT,E2,Bo,,QX2,4627,,O2,Kale,USD,,,1.50,,,1.50,,0.00,,,1.50,0.0,0.00,0.00,1.50,true,false,Paid,
"""
ZETTLE = """\
Sales by item
Mill Lane,13 March 2025

Date,Time,Receipt number,Staff,Name,Variant,Unit,Quantity,Price (GBP),Discount (GBP),\
Final price (GBP),Cost price,Comment,SKU,Barcode
2025-03-13,09:01,1,Ann,Pears,,,5,10.00,0.00,10.00,,,P1,
2025-03-13,09:01,1,Ann,Kale,,,1,1.50,0.00,1.50,,,,4627
2025-03-13,09:30,2,Bo,Pears,,,-1,-2.00,0.00,-2.00,,bruised,P1,
"""
LIGHTSPEED_R = """\
System ID,UPC,EAN,Custom SKU,Manufact. SKU,Item,Vendor ID,Qty.,Price,Tax,Brand,Publish to eCom,\
Season,Department,MSRP,Tax Class,Default Cost,Vendor,Category,Subcategory 1
210000000001,,,P1,,Pears,A-7,12,$2.00,Yes,,No,,,2.00,Item,1.20,Acme,Fruit,
210000000002,,,K1,,Kale,A-9,5,$1.50,No,,Yes,,,1.50,Item,0.70,Acme,Veg,
"""
LIGHTSPEED_X = """\
id,handle,sku,composite_name,composite_sku,composite_quantity,name,description,product_category,\
variant_option_one_name,variant_option_one_value,tags,active_online,supply_price,retail_price,\
brand_name,supplier_name,supplier_code,active,track_inventory,outlet_tax_Main,inventory_Main,\
reorder_point_Main,reorder_quantity_Main
0a1,pears,P1,,,,Pears,Ripe,Fruit,,,,0,1.20,2.00,,Acme,A-7,1,1,Default Tax,12,4,10
0a2,kale,K1,,,,Kale,,Veg,,,,1,0.70,1.50,,Acme,A-9,1,1,Default Tax,5,,
0a3,figs,F1,,,,Figs,,Fruit,,,,0,2,3,,Acme,A-3,0,1,Default Tax,0,,
"""
ODOO_LABELS = """\
Favorite,Name,Internal Reference,Responsible,Sales Price,Cost,Product Category,Product Type,\
Quantity On Hand,Forecasted Quantity,Unit of Measure,Activity Exception Decoration
Normal,Pears,P1,Ann,2.0,1.2,Fruit,Storable Product,12.0,30.0,Units,
Favorite,Kale,K1,Ann,1.5,0.7,Veg,Storable Product,5.0,5.0,Units,
"""
ODOO_NAMES = """\
id,default_code,name,list_price,standard_price,categ_id,qty_available,uom_id,sale_ok,barcode
__export__.product_template_1,P1,Pears,2.0,1.2,Fruit,12.0,Units,True,
__export__.product_template_2,K1,Kale,1.5,0.7,Veg,5.0,Units,True,
"""


@pytest.mark.parametrize("file", [TOAST, CLOVER, ZETTLE], ids=["toast", "clover", "zettle"])
def test_other_tills_sales(file):
    table = "SKU,Name,PLU,Cost,Life\nP1,Pears,,1,5\nK1,Curly kale,4627,1,5\n"
    inputs = morning(table, file, None)
    assert {i["id"]: (a_day(inputs, i["id"]), i["price"]) for i in inputs.items} == {
        "P1": (4, 2),
        "K1": (1, 1.5),
    }
    assert pressing(inputs) <= {"cancelled_rows"}


def test_a_lines_own_id_tells_a_copy_from_a_second_sale():
    assert levels(TOAST + TOAST.splitlines()[1]) == {"Pears": 4, "Kale": 1}


@pytest.mark.parametrize(
    "file", [LIGHTSPEED_R, LIGHTSPEED_X, ODOO_LABELS, ODOO_NAMES], ids=range(4)
)
def test_other_systems_products(file):
    assert ordered(file, "id", "name", "category", "price", "unit_cost", "stock") == [
        ("P1", "Pears", "Fruit", 2, 1.2, 12),
        ("K1", "Kale", "Veg", 1.5, 0.7, 5),
    ]
