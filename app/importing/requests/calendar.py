"""The calendar, as a query string or a command line writes it."""

from typing import Any

from app.importing.requests.options import names_in

CALENDAR_HELP = {
    "closed_days": "Weekdays and dates on which the store is closed, such as sun,2025-12-25.",
    "country": "Whose public holidays count, such as FR or DE-BY.",
    "special_dates": "Other unusual days, past or coming: DATE, DATE=NAME or DATE=FACTOR.",
}


def calendar_from(options: Any) -> dict[str, Any]:
    """The calendar fields that a query or a command line gives. Lists may have commas."""

    def entries(texts: list[str]) -> list[str]:
        return names_in(",".join(texts))

    closed = [each.lower() for each in entries(options.closed_days)]
    fields = {
        "closed_days": closed if options.closed_days else None,
        "country": options.country,
        "special_dates": [_special(each) for each in entries(options.special_dates)] or None,
    }
    return {name: value for name, value in fields.items() if value is not None}


def _special(entry: str) -> dict[str, Any]:
    day, _, rest = (part.strip() for part in entry.partition("="))
    try:
        return {"date": day, "factor": float(rest)}
    except ValueError:
        return {"date": day, "name": rest or None}
