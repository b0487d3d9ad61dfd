"""The headers that are understood. A word that could mean two things, such as Sales, is absent."""

from collections.abc import Mapping

from app.importing.tables.headers.terms import Term, Vocabulary
from app.importing.tables.reading import TableName
from app.importing.vocabulary.cues import cues_in
from app.importing.vocabulary.languages import tiers_of


def _with_languages(terms: Mapping[str, Term], **like: str) -> dict[str, Term]:
    """Other languages' words come after the first loose English ones, and before the rest."""
    result = {}
    for name, term in terms.items():
        (close, loose), (first, _, rest) = tiers_of(like.get(name, name)), term.loose.partition("|")
        result[name] = term._replace(loose=f"{first}|{close}|{rest}|{loose}")
    return result


_IDENTITY = {
    "id": Term(
        "id",
        "sku,sku id,sku code,item id,item code,item no,item number,item nbr,product id,"
        "product code,product no,product number,article no,article number,article id,article code",
        "code,plu,plu code,lineitem sku,variant sku,product variant sku,stock code"
        "|barcode,ean,upc,gtin,variant barcode,código,codice,código de barras,条码,条形码"
        "|item,product,article",
    ),
    "name": Term(
        "text",
        "item name,product name,article name",
        "description,item description,product description,item,product,article"
        "|lineitem name,menu item,product title,item title,title",
    ),
    "variant": Term(
        "text",
        loose="variant name,variation name,variation,item variation,price point name,option1 value,"
        "variant title,product variant title",
    ),
    "store": Term(
        "text",
        "store id,store code,store no,store number,store nbr,shop,branch",
        "store name|"
        + ",".join(
            f"{place} {word}"
            for place in ("store", "shop", "branch", "outlet")
            for word in ("", "name", "id", "code", "no", "nr", "number")
        )
        + "|location,location name,location id,pos location name,site",
    ),
    "unit": Term("text", loose="uom,unit of measure,sales unit of measure,selling unit"),
}
_MONEY = {
    "category": Term(
        "text",
        "category name,product category,item category",
        "group,product group,family,department|reporting category|categories,product type",
    ),
    "price": Term(
        "money",
        "selling price,sell price,retail price,full price,regular price,unit selling price",
        "unit price,retail,sales price|lineitem price,variant price,default price",
    ),
    "unit_cost": Term(
        "money",
        "cost,cost price,purchase price,purchase cost,buying price,wholesale cost,wholesale price,"
        "acquisition cost",
        "default unit cost,default cost,supply price|average cost,avg cost|last cost",
    ),
    "discount_price": Term(
        "money",
        "discounted price,markdown price,reduced price,clearance price,salvage price,salvage value",
    ),
    "price_with_tax": Term("money"),
    "price_without_tax": Term("money"),
    "tax_rate": Term("percent", loose="vat rate,gst rate|vat,tax,gst"),
    "currency": Term("text", loose="currency code"),
}
_STOCK = {
    "stock": Term(
        "amount",
        "on hand,stock on hand,in stock,soh,quantity on hand,qty on hand,current stock,stock count",
        "on hand (current),variant inventory qty,inventory quantity,current quantity,stock level,"
        "stock quantity,stock qty|inventory",
    ),
    "stock_cases": Term("amount"),
    "other_stock": Term("amount"),
    "unsellable_stock": Term("amount"),
    "days_left": Term("days", "days remaining,remaining days,days to expiry"),
    "use_by": Term(
        "date",
        "use by date,expiry,expiry date,expires,expiration,expiration date",
        "sell by,sell by date|best before,best before date",
    ),
    "on_order": Term(
        "amount",
        "quantity on order,qty on order",
        "incoming,incoming (not editable),in transit|ordered",
    ),
    "on_order_received": Term("amount"),
    "on_order_date": Term(
        "date", "order due", "due,due date,delivery date,arrival date,arrives,eta,expected date"
    ),
}
_PLANNING = {
    "facing_width": Term("length", "width,item width,product width,width per facing", symbol="a"),
    "price": _MONEY["price"]._replace(symbol="p"),
    "unit_cost": _MONEY["unit_cost"]._replace(symbol="ca"),
    "discount_price": _MONEY["discount_price"]._replace(symbol="pd"),
    "cost_per_case": Term("money", "case cost"),
    "margin": Term("percent", loose="gross margin,profit margin,gm,gp"),
    "markup": Term("percent"),
    "unit_margin": Term("money", loose="margin per unit,profit per unit,unit profit"),
    "order_cost": Term("money", "ordering cost,cost per order,delivery cost", symbol="co"),
    "holding_cost": Term("money", "storage cost,carrying cost", symbol="ch"),
    "demand_scale": Term("amount", "α,alpha"),
    "daily_sales": Term(
        "amount",
        "sales per day,sales/day,units per day,units/day,average daily sales,avg daily sales,"
        "daily demand,daily units",
    ),
    "weekly_sales": Term(
        "amount",
        "sales per week,sales/week,units per week,units/week,average weekly sales,weekly units",
    ),
    "monthly_sales": Term("amount", loose="sales per month,units per month,monthly units"),
    "space_elasticity": Term("ratio", "β,beta", "elasticity"),
    "decay_rate": Term("ratio", "σ,sigma,decay"),
    "shelf_life": Term("days", "life,lifetime,display life", symbol="e"),
    "min_facings": Term("amount", "minimum facings,min facing,facings min", symbol="l"),
    "max_facings": Term("amount", "maximum facings,max facing,facings max", symbol="u"),
    "units_per_facing": Term("amount", "units/facing,facing capacity"),
    "max_refills": Term(
        "ratio",
        "maximum refills,refills max,refill limit,max refills per day,max refills a day,"
        "maximum refills per day",
    ),
    "refill_cost": Term("money", "cost per refill,cost of a refill,refilling cost,restocking cost"),
    "sold_by": Term("text"),
    "sold_by_weight": Term("flag", "weighed,by weight"),
    "case_size": Term("amount", "case pack,units per case,case qty,case quantity"),
    "min_order": Term("amount", "minimum order,moq,min order quantity,minimum order quantity"),
    "max_order": Term("amount", "maximum order,max order quantity,maximum order quantity"),
    "delivery_interval": Term("days", "days between deliveries"),
    "current_facings": Term("amount", "facings,facings today,facings now"),
    "current_shelf": Term("text", "shelf today,shelf now", "shelf"),
    "height": Term("length", "item height,product height"),
    "allowed_shelves": Term("text"),
}
_ORDERING = {
    "lead_time": Term("days", "lead days"),
    "delivery_days": Term("text", "delivery weekdays"),
    "forecast": Term("text"),
    "demand_cv": Term("ratio"),
    "freshest_share": Term("percent"),
    "markdown_share": Term("percent"),
    "min_fill_rate": Term("percent", "fill rate,service level"),
    "supplier": Term("text", "supplier name", "vendor,vendor name,default vendor name"),
    "supplier_code": Term(
        "text",
        "supplier sku,supplier item code,supplier item no,supplier item number,"
        "supplier product code,supplier article number,vendor sku,vendor item code,vendor item no,"
        "vendor item number,vendor product code",
        "default vendor code|vendor code,supplier ref,supplier reference",
    ),
    "min_display": Term(
        "amount", "minimum display,display minimum,presentation stock,presentation minimum"
    ),
    "first_date": Term("date", "on sale from,available from,season start,launch date"),
    "last_date": Term("date", "on sale until,season end,delist date,delisting date"),
    "replaces": Term("text", "predecessor,replaces id,replaces sku"),
}
_SALES = {
    "date": Term(
        "date",
        "sales date,sale date,transaction date,business date,trading date",
        "day,timestamp,datetime|order date,invoice date,receipt date,date sold,sold at,created at",
    ),
    "quantity": Term(
        "amount",
        "qty,quantity sold,qty sold,units sold,unit sales,sales quantity,sales qty,sales units",
        "units,sold|lineitem quantity,lineitem qty,net quantity,net items sold,items sold"
        "|quantity ordered,ordered quantity",
    ),
    "refunded_quantity": Term("amount"),
    "units_each": Term("amount"),
    "weighed_quantity": Term("amount"),
    "revenue": Term(
        "money",
        loose="net sales|turnover,takings,sales value,sales amount,line total,total price"
        "|gross sales",
    ),
    "total_cost": Term("money", loose="cost of goods,cost of goods sold,cogs,cost of sales"),
    "discounted_quantity": Term(
        "amount",
        "discounted qty,discounted units,discount quantity,discount qty,markdown quantity,"
        "markdown qty,markdown units,reduced quantity",
        "discounted sales",
    ),
    "facings": Term("amount", "facing,current facings,number of facings"),
    "age": Term("days", "stock age,days since delivery,days on shelf"),
    "delivered": Term(
        "flag", "delivery,deliveries,received,units received,quantity received,delivered quantity"
    ),
    "sold_out": Term("flag", "stockout,out of stock,oos,stockout flag"),
    "sold_out_hours": Term("amount", "stockout hours,out of stock hours,oos hours"),
    "promotion": Term("flag", "promo,on promotion,on offer,promotion flag,promo flag"),
}
_PERIODS = (
    "|week starting,week start,week commencing,week beginning,week of,week ending,week,woche,kw,"
    "semaine,semana,settimana,周|month,monat,mois,mes,maand,mese,月份|period"
)
_COUNTED = f"{_STOCK['stock'].loose}|counted|count|quantity,qty,units|"
_COUNTED += "|".join(tiers_of("quantity"))
_SHELVES = {
    "id": Term("id", "shelf,shelf id,shelf name,shelf no,shelf number", "name|level"),
    "width": Term("length", "shelf width,usable width", "length,shelf length"),
    "height": Term("length", "shelf height,clear height,clearance"),
    "demand_factor": Term("ratio", loose="factor,sales factor"),
    "store": _IDENTITY["store"]._replace(loose="store name"),
}
_SUPPLIER_WORDS = "supplier,vendor,wholesaler," + tiers_of("supplier")[0]
_ADDRESS = {
    "address": Term(
        "text",
        "supplier address,vendor address",
        "street,street address,address 1,address line 1,adresse,anschrift,straße,dirección,"
        "adres,indirizzo,endereço,地址",
    ),
    "address_2": Term("text", "address line 2"),
    "city": Term("text", loose="town,ort,ville"),
    "postcode": Term("text", "post code,postal code,zip,zip code", "plz,code postal"),
}
ADDRESS_PARTS = tuple(_ADDRESS)
_SUPPLIERS = {
    "id": Term(
        "id",
        ",".join(
            f"{who} {word}"
            for who in ("supplier", "vendor")
            for word in ("id", "code", "no", "number")
        ),
        f"code,no,lieferantennummer,lieferantennr,code fournisseur,供应商编码|{_SUPPLIER_WORDS}",
    ),
    "name": Term(
        "text",
        "supplier name,vendor name",
        f"company,company name,firma,nom,nombre,naam,nome,名称,供应商名称|{_SUPPLIER_WORDS}",
    ),
    "store": _IDENTITY["store"]._replace(loose="store name"),
    **_ADDRESS,
    "account_number": Term(
        "text",
        "account no,customer number,customer no,our account,our account number",
        "account,kundennummer,numéro client",
    ),
    "email": Term("text", "email address,order email", "mail,courriel,correo,邮箱"),
    "cutoff": Term(
        "text", "cutoff time,order cutoff,order deadline", "order by,deadline,bestellschluss"
    ),
    **_with_languages({name: _ORDERING[name] for name in ("lead_time", "delivery_days")}),
    "working_days": Term("text", "business days,open days,opening days", "arbeitstage,werktage"),
    "closed_days": Term("text", "closed dates,closures,days closed", "closed,closed on,ruhetage"),
    "closed_on_holidays": Term(
        "flag", "closed on public holidays,closed on bank holidays,closed holidays"
    ),
    "min_cases": Term("amount", "minimum cases,min order cases,minimum order cases"),
    "min_value": Term(
        "money",
        "minimum value,min order value,minimum order value,min spend,minimum spend,mov",
        "mindestbestellwert",
    ),
    "minimum": Term("money", "min,min order,minimum order,order minimum,moq"),
    "max_cases": Term("amount", "maximum cases,max order cases,maximum order cases"),
    "delivery_fee": Term(
        "money",
        "delivery charge,delivery cost,shipping fee,shipping cost",
        "fee,lieferkosten,liefergebühr,frais de livraison,运费",
    ),
    "free_from": Term(
        "money",
        "free delivery from,free delivery over,free delivery above,free delivery threshold,"
        "free shipping from,free shipping over,free shipping threshold,free over,free above",
        "frei haus ab,franco de port",
    ),
}

ITEMS = Vocabulary(
    "items",
    _with_languages(_IDENTITY | _MONEY | _PLANNING | _STOCK | _ORDERING),
    required=("id", "facing_width", "price", "unit_cost", "shelf_life"),
)
_DAILY = _with_languages(_IDENTITY | _MONEY | _SALES)
HISTORY = Vocabulary(
    "history",
    _DAILY | {"date": _DAILY["date"]._replace(loose=_DAILY["date"].loose + _PERIODS)},
    required=("date", "id", "quantity"),
    cues=cues_in,
)
COUNTS = Vocabulary(
    "counts",
    _with_languages(
        _IDENTITY
        | _STOCK
        | {
            "stock": _STOCK["stock"]._replace(loose=_COUNTED),
            "case_size": Term("amount", "case pack,units per case,pack size"),
            "units_each": Term("amount"),
            "day_of_count": Term("date"),
        }
    ),
    required=("id", "stock"),
    cues=cues_in,
    telling=frozenset(("counted", "cases")),
)
SHELVES = Vocabulary(
    "shelves", _with_languages(_SHELVES, id="shelf", width="facing_width"), required=("width",)
)
SUPPLIERS = Vocabulary("suppliers", _SUPPLIERS, required=("id",))
VOCABULARIES: dict[TableName, Vocabulary] = {
    each.table: each for each in (ITEMS, HISTORY, COUNTS, SHELVES, SUPPLIERS)
}

FOR_ORDERS = frozenset(_STOCK | _ORDERING)
"""The item table's fields that a plan does not need."""
FOR_PLANS = frozenset(
    ("facing_width", "height", "allowed_shelves", "current_shelf", "min_facings", "max_facings")
) | {"max_refills", "refill_cost"}
"""And those that an order does not."""
INDIRECT = frozenset(
    ("variant", "tax_rate", "margin", "markup", "unit_margin", "revenue", "total_cost")
)
"""Fields that count only where another has to be worked out from them."""
