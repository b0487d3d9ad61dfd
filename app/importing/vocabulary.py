"""The headers that are understood. A word that could mean two things, such as Sales, is absent."""

from app.importing.tables.headers import Term, Vocabulary

_SHARED = {
    "id": Term(
        "id",
        "sku,sku id,sku code,item id,item code,item no,item number,item nbr,product id,"
        "product code,product no,product number,article no,article number,article id,article code",
        "code,plu,plu code,barcode,ean,upc,gtin,item,product,article",
    ),
    "name": Term(
        "text",
        "item name,product name,article name",
        "description,item description,product description,item,product,article",
    ),
    "category": Term(
        "text",
        "category name,product category,item category",
        "group,product group,family,department",
    ),
    "price": Term(
        "money",
        "selling price,sell price,retail price,full price,regular price,unit selling price,"
        "price per unit,price per kg,price/kg",
        "p,unit price,retail,sales price",
    ),
    "unit_cost": Term(
        "money",
        "cost,cost price,cost per unit,cost per kg,cost/kg,"
        "purchase price,purchase cost,buying price,wholesale cost,"
        "wholesale price,acquisition cost",
        "ca",
    ),
    "discount_price": Term(
        "money",
        "discounted price,markdown price,reduced price,clearance price,salvage price,salvage value",
        "pd",
    ),
}

_STORE = Term(
    "text", "store id,store code,store no,store number,store nbr,shop,branch", "store name"
)
_STOCK = {
    "stock": Term("amount", "on hand,stock on hand,in stock,inventory,stock count,soh"),
    "days_left": Term("days", "days remaining,remaining days,days to expiry"),
    "use_by": Term("date", "use by date,best before,expiry,expiry date,expires,sell by"),
    "on_order": Term("amount", "ordered,incoming,quantity on order,in transit"),
    "on_order_date": Term("date", "due,due date,delivery date,arrival date,eta,expected"),
    "store": _STORE,
}

COUNTS = Vocabulary(
    "counts",
    {name: _SHARED[name] for name in ("id", "name")}
    | _STOCK
    | {"stock": _STOCK["stock"]._replace(loose="count,counted,quantity,qty,units")},
    required=("id", "stock"),
)

ITEMS = Vocabulary(
    "items",
    _SHARED
    | _STOCK
    | {
        "facing_width": Term("length", "width,item width,product width,width per facing", "a"),
        "order_cost": Term("money", "ordering cost,cost per order,delivery cost", "co"),
        "holding_cost": Term("money", "storage cost,carrying cost", "ch"),
        "demand_scale": Term("amount", "α,alpha"),
        "daily_sales": Term(
            "amount",
            "sales per day,sales/day,units per day,units/day,average daily sales,avg daily sales,"
            "daily demand,daily units",
        ),
        "space_elasticity": Term("ratio", "β,beta", "elasticity"),
        "decay_rate": Term("ratio", "σ,sigma,decay"),
        "shelf_life": Term("days", "life,lifetime,display life", "e"),
        "min_facings": Term("amount", "minimum facings,min facing,facings min", "l"),
        "max_facings": Term("amount", "maximum facings,max facing,facings max", "u"),
        "units_per_facing": Term("amount", "units/facing,facing capacity"),
        "case_size": Term("amount", "case pack,units per case,case qty,case quantity"),
        "min_order": Term("amount", "minimum order,moq,min order quantity,minimum order quantity"),
        "max_order": Term("amount", "maximum order,max order quantity,maximum order quantity"),
        "delivery_interval": Term("days", "days between deliveries"),
        "current_facings": Term("amount", "facings,facings today,facings now"),
        "height": Term("length", "item height,product height"),
        "allowed_shelves": Term("text"),
        "sold_by": Term("text"),
        "lead_time": Term("days", "lead days"),
        "delivery_days": Term("text", "delivery weekdays"),
        "forecast": Term("text"),
        "demand_cv": Term("ratio"),
        "freshest_share": Term("ratio"),
        "markdown_share": Term("ratio"),
        "min_fill_rate": Term("ratio", "fill rate,service level"),
        "supplier": Term("text", "supplier name,vendor,vendor name"),
    },
    required=("id", "facing_width", "price", "unit_cost", "shelf_life"),
)

HISTORY = Vocabulary(
    "history",
    _SHARED
    | {
        "date": Term(
            "date",
            "sales date,sale date,transaction date,business date,trading date",
            "day,timestamp,datetime",
        ),
        "quantity": Term(
            "amount",
            "qty,quantity sold,qty sold,units sold,unit sales,sales quantity,sales qty,sales units",
            "units,sold",
        ),
        "discounted_quantity": Term(
            "amount",
            "discounted qty,discounted units,discount quantity,discount qty,markdown quantity,"
            "markdown qty,markdown units,reduced quantity",
            "discounted sales",
        ),
        "facings": Term("amount", "facing,current facings,number of facings"),
        "age": Term("days", "stock age,days since delivery,days on shelf"),
        "delivered": Term(
            "flag",
            "delivery,deliveries,received,units received,quantity received,delivered quantity",
        ),
        "sold_out": Term("flag", "stockout,out of stock,oos,stockout flag"),
        "sold_out_hours": Term("amount", "stockout hours,out of stock hours,oos hours"),
        "promotion": Term("flag", "promo,on promotion,on offer,promotion flag,promo flag"),
        "store": _STORE,
    },
    required=("date", "id", "quantity"),
)
