"""The fields of an order or a backtest that a query or a command's flags give."""

import datetime
from collections.abc import Mapping
from typing import Any

from app.importing.requests.calendar import calendar_from
from solver import Fault, ProblemError

ORDER_HELP = {
    "date": "The morning of the order; by default the day after the history ends, or else today.",
    "weekday_pattern": "Seven factors from Monday, with commas, for items without a history.",
    "seed": "Seeds the days that are played.",
    "suppliers": "A row for each supplier, with its days and terms; or `suppliers` as JSON.",
    "shop_name": "The sender's name, for the documents.",
    "shop_address": "Where to deliver, for the documents.",
}
BACKTEST_HELP = {
    "start": "The first day to replay. By default the first 42 days are history only.",
    "date": "The day after the last to replay. By default the whole history counts.",
    "par_factor": "The par level over recent sales. By default the best in hindsight.",
    "par_basis": "Which recent sales: of 28 days, or of the same weekdays. By default the better.",
    "par_extra_days": "Days of sales that it adds where orders cost money, to skip later ones.",
}


def order_fields(options: Any, *names: str) -> dict[str, Any]:
    """The request's fields that a query or the command's flags give: the calendar, and `names`."""
    fields = {name: getattr(options, name) for name in ("seed", *names)}
    fields["weekday_pattern"] = pattern_from(options.weekday_pattern)
    shop = {name: getattr(options, f"shop_{name}", None) for name in ("name", "address")}
    fields["shop"] = {name: text for name, text in shop.items() if text} or None
    given = {k: str(v) if isinstance(v, datetime.date) else v for k, v in fields.items()}
    return {k: value for k, value in given.items() if value is not None} | calendar_from(options)


def with_parties(request: Mapping[str, Any], fields: Mapping[str, Any]) -> dict[str, Any]:
    """`fields` win, but a shop's new name leaves it its address."""
    own, given = request.get("shop"), fields.get("shop")
    shop = {"shop": own | given} if isinstance(own, dict) and given else {}
    return {**request, **fields, **shop}


def pattern_from(text: str | None) -> list[float] | None:
    """Numbers with commas between them."""
    try:
        return None if text is None else [float(each) for each in text.split(",")]
    except ValueError:
        message = "weekday_pattern must be seven numbers with commas between them."
        raise ProblemError([Fault("invalid", "weekday_pattern", message)]) from None
