"""What each field that a column may give means, for templates and previews."""

from pydantic import BaseModel

from app.importing.tables.reading import TableName
from app.importing.vocabulary.headers import VOCABULARIES
from solver import History, Item, Shelf
from solver.internal import Supplier

_MODELS: dict[TableName, type[BaseModel]] = {
    "history": History,
    "shelves": Shelf,
    "suppliers": Supplier,
}
_IN_FILES = {
    "store": "The store, in a file that holds several.",
    "variant": "Tells apart the sizes or kinds of one name.",
    "unit": "What the row is counted in, such as kg or each.",
    "currency": "The currency of the row's money.",
    "price_with_tax": "The selling price, tax included. It needs a tax_rate.",
    "price_without_tax": "The selling price without tax, whatever tax_rate says.",
    "tax_rate": "The sales tax, such as 20%.",
    "cost_per_case": "What the store pays for a case, in place of unit_cost.",
    "margin": "Profit as a share of the price, such as 35%, in place of unit_cost.",
    "markup": "Profit as a share of the cost, in place of unit_cost.",
    "unit_margin": "The price less the cost, in place of unit_cost.",
    "weekly_sales": "Average units sold in a week, in place of daily_sales.",
    "monthly_sales": "Average units sold in a month, in place of daily_sales.",
    "sold_by_weight": "Yes or no, in place of sold_by.",
    "stock": "The count at opening. A blank is unknown, not 0.",
    "stock_cases": "Full cases, which are added to the stock.",
    "other_stock": "More stock, such as the back room's, which is added.",
    "unsellable_stock": "Part of the stock that cannot be sold, which comes off.",
    "on_order_received": "Part of on_order that has arrived already, which comes off.",
    "refunded_quantity": "Units that came back, which come off the quantity.",
    "weighed_quantity": "The weight sold. Where it is given, it stands for the quantity.",
    "units_each": "How many units each one that the row counts holds, as 12 for a case.",
    "day_of_count": "When the row was counted. Only an item's latest rows count.",
    "days_left": "Days on which the stock can still be sold; 1 means that today is the last.",
    "use_by": "The last day on which the stock can be sold, in place of days_left.",
    "on_order": "Units that were ordered and have not arrived yet.",
    "on_order_date": "When on_order arrives. By default today.",
    "delivery_days": "Weekdays with a delivery, such as Mon, Thu or mon-sat.",
    "address_2": "A further line of the address.",
    "city": "A further line of the address.",
    "postcode": "The address's last line.",
    "minimum": "In place of min_cases or min_value, with its unit: 10 cases, or £150.",
    "revenue": "The row's takings, in place of price.",
    "total_cost": "What the row's units cost in all, in place of unit_cost.",
}


def field_descriptions(table: TableName) -> dict[str, str]:
    """By field, with the required ones first."""
    vocabulary, fields = VOCABULARIES[table], _MODELS.get(table, Item).model_fields
    return {
        name: _IN_FILES.get(name) or (fields[name].description or "").replace("`", "")
        for name in (*vocabulary.required, *vocabulary.terms)
    }
