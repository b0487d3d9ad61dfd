"""Amounts and days, as a manager writes them."""

from datetime import date
from functools import lru_cache

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@lru_cache(maxsize=1024)
def day_name(day: date) -> str:
    """'Tue 6 May', whatever the machine's language."""
    return f"{_WEEKDAYS[day.weekday()]} {day.day} {_MONTHS[day.month - 1]}"


def days_named(first: date, last: date) -> str:
    """'on Tue 6 May', or 'from Tue 6 May to Fri 9 May'."""
    return (
        f"on {day_name(first)}" if first == last else f"from {day_name(first)} to {day_name(last)}"
    )


def units(amount: float) -> str:
    """An amount that is known, to at most three decimals."""
    return f"{amount:,.3f}".rstrip("0").rstrip(".")


def roughly(amount: float) -> str:
    """An amount that is expected: whole from 10 up, and otherwise to a tenth."""
    return f"{amount:,.0f}" if amount >= 10 else f"{amount:.1f}".removesuffix(".0")


def money(amount: float) -> str:
    """To the cent, and never −0.00."""
    return f"{round(amount, 2) + 0.0:,.2f}"


def chance(share: float) -> str:
    """The paths cannot tell a small chance from none."""
    return "under 1%" if share < 0.005 else "over 99%" if share >= 0.995 else f"{share:.0%}"
