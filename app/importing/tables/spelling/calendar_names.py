"""The names of months and weekdays, from Unicode's locale data. Each is spelled by `key_of`."""

from functools import cache

from solver.internal import key_of

LANGUAGES = ("en", "de", "fr", "es", "nl", "it", "pt", "zh")


@cache
def weekday_names(language: str) -> dict[str, int]:
    """Monday is 0."""
    from babel.dates import get_day_names

    return {
        key_of(name): day
        for width in ("wide", "abbreviated", "short")
        for day, name in get_day_names(width, locale=language).items()
    }


@cache
def month_names(language: str) -> dict[str, int]:
    """January is 1."""
    from babel.dates import get_month_names

    return {
        key_of(name): month
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
    }
