"""The units that may stand beside a number or in a header. Any other would change its meaning."""

import re
import unicodedata
from typing import Literal

Kind = Literal["id", "text", "date", "money", "length", "days", "amount", "ratio", "flag"]
NUMERIC = ("money", "length", "days", "amount", "ratio")

_CURRENCY = re.compile(
    r"usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|rmb|inr|sek|nok|dkk|pln|czk|huf|ron|brl|mxn|zar|sgd|hkd"
    r"|krw|rub|uah|aed|kr|zł|kč|ft|lei|fr|rs|rm|r|руб|грн|元|円|원|money"  # noqa: RUF001
)
_WORDS: dict[Kind, dict[str, str]] = {
    "length": {"mm": "mm", "cm": "cm", "m": "m", "ft": "ft"}
    | dict.fromkeys(("in", "inch", "inches", '"'), "in"),
    "days": dict.fromkeys(("d", "day", "days"), "days"),
    "amount": dict.fromkeys(
        ("unit", "units", "pc", "pcs", "ea", "each", "kg", "kilo", "lb", "lbs"), "units"
    ),
    "ratio": {"%": "%", "1/day": "", "/day": ""},
}
_FORMS: dict[Kind, re.Pattern[str]] = {
    "date": re.compile(r"[dmy]+([-./][dmy]+)*"),
    "flag": re.compile(r"y/n|yes/no|[01]/[01]|flag|units|qty|quantity|cases|kg"),
}
_PER = re.compile(r"(\s*(/|per |a )\s*(unit|each|ea|kg|lb|order|day|d))+$")


def unit_of(text: str, kind: Kind) -> str | None:
    """The unit's usual name, "" for none, or None if it is no unit of this kind."""
    text = unicodedata.normalize("NFKC", text).casefold().strip().removesuffix(".")
    if text in _WORDS.get(kind, ()):
        return _WORDS[kind][text]
    if kind in _FORMS:
        return "" if _FORMS[kind].fullmatch(text) else None
    if kind in ("money", "amount"):
        text = _PER.sub("", text[:40])
    if text in ("", "-"):
        return ""
    if kind != "money":
        return _WORDS.get(kind, {}).get(text)
    is_sign = len(text) <= 3 and unicodedata.category(text[-1]) == "Sc" and "¢" not in text
    return text if is_sign or _CURRENCY.fullmatch(text) else None
