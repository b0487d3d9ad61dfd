"""The units that may stand beside a number or in a header. Any other would change its meaning."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal[
    "id", "text", "date", "money", "length", "days", "amount", "ratio", "percent", "flag"
]
"""A `percent` is a ratio that is never above 1, so 35 and 0.35 can be told apart."""
NUMERIC = ("money", "length", "days", "amount", "ratio", "percent")

KILOS = {"kg": 1.0, "g": 0.001, "100g": 0.1, "lb": 0.45359237, "oz": 0.028349523125, "斤": 0.5}
METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
DAYS = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12}
HUNDREDTHS = {"pence": "£", "cents": ""}
"""Small coins, and the currency that they imply."""


class Unit(NamedTuple):
    """Each part is empty where nothing is said."""

    name: str = ""
    """A currency, a length, a span of time, a percent sign, or a measure such as kg or each."""
    per: str = ""
    """The measure that a price is for, or the span that sales are for."""
    tax: Literal["", "included", "excluded"] = ""
    tax_rate: float = 0
    """As a fraction, if a header states it."""

    def over(self, header: "Unit") -> "Unit":
        """A cell's unit, completed from its column's."""
        return Unit(self.name or header.name, self.per or header.per, *header[2:])


def _spellings(**names: str) -> dict[str, str]:
    return {word: name for name, words in names.items() for word in (name, *words.split(","))}


MEASURES = _spellings(
    kg="kgs,kilo,kilos,kilogram,kilograms,kilogramm,公斤,千克",
    g="gr,gram,grams,gramm,克",
    lb="lbs,pound,pounds",
    oz="ounce,ounces",
    斤="jin,500g",
    each="ea,eaches,single,singles,loose,pc,pcs,piece,pieces,stück,stk,st,pièce,pièces,ud,uds,stuk,stuks,pz,un,个,件",
    unit="units,item,items,unité,unidad,unidade",
    case="cases,cs,cse,crate,crates,karton,kartons,kiste,kisten,colis,caja,cajas,collo,colli,krat,kratten,caixa,caixas,箱",
) | {"100g": "100g"}
_SPANS = _spellings(
    days="d,day,tag,tage,jour,jours,j,día,días,dia,dias,dag,dagen,giorno,giorni,gg,天,日",
    weeks="week,wk,wks,woche,wochen,semaine,semaines,semana,semanas,weken,settimana,settimane,周",
    months="month,monat,monate,mois,mes,meses,mês,maand,maanden,mese,mesi,月",
    hours="hour,h,hr,hrs,stunden,heures,horas,uur,ore,小时",
)
_LENGTHS = _spellings(mm="毫米", cm="厘米", m="米,metre,metres,meter,meters", ft="feet")
_LENGTHS |= dict.fromkeys(("in", "inch", "inches", '"'), "in")
_COINS = _spellings(pence="p,gbx", cents="c,ct,cts,cent,¢,centimes,分")
_CURRENCY = re.compile(
    r"usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|rmb|inr|sek|nok|dkk|pln|czk|huf|ron|brl|mxn|zar|sgd|hkd"
    r"|krw|rub|uah|aed|kr|zł|kč|ft|lei|fr|rs|rm|r|руб|грн|元|円|원|euros?"  # noqa: RUF001
)
_SAME_MONEY = (
    "€ eur euro euros|£ gbp|$ usd us$|$ cad c$ ca$|$ aud a$ au$|$ nzd nz$|$ mxn mx$|$ sgd s$"
    "|$ hkd hk$|$ r$ brl|¥ jpy 円|¥ cny rmb 元|₹ inr rs|kr sek|kr nok|kr dkk|zł pln|kč czk|ft huf"
    "|lei ron|fr chf|r zar|₩ krw 원|₽ rub руб|₴ uah грн"  # noqa: RUF001
)
_FORMS: dict[Kind, re.Pattern[str]] = {
    "date": re.compile(r"[dmy]+([-./][dmy]+)*|utc|gmt"),
    "flag": re.compile(r"y/n|yes/no|[01]/[01]|flag|units|qty|quantity|cases|kg"),
    "ratio": re.compile(r"1? ?/ ?day"),
}
_PER = re.compile(r"\s*(?:/|每|\b(?:per|pro|je|par|por|al|au|a)\s)\s*")
_RATE = re.compile(r"@? ?(\d\d?(?:[.,]\d+)?) ?%")
_TAXES = r"(?:vat|tax|gst|mwst|ust|tva|iva|btw)"
_TAX_WORDS: dict[Literal["included", "excluded"], re.Pattern[str]] = {
    "excluded": re.compile(
        rf"\b(?:(?:ex[ck]?l?|excluding|without|before|ohne|zzgl|hors|sin|sem|senza|zonder)"
        rf"[\s.-]*{_TAXES}|{_TAXES} (?:excl\w*|esclusa)|net|nett?o|ht)\b\.?|不含税|未税"
    ),
    "included": re.compile(
        rf"\b(?:(?:in[ck]l?|including|with|mit|avec|con|com|met)[\s.-]*{_TAXES}"
        rf"|{_TAXES} incl\w*|gross|brutt?o|ttc|ivato)\b\.?|含税"
    ),
}


def one_currency(names: set[str]) -> bool:
    """Whether these can all be spellings of one currency, as $ and USD can."""
    return len(names) < 2 or any(names <= set(group.split()) for group in _SAME_MONEY.split("|"))


def without_tax(header: str) -> tuple[str, Unit]:
    """The header less any words on tax, and what they said."""
    text = header.casefold().replace("_", " ")
    rate = _RATE.search(text)
    text = _RATE.sub("", text)
    for tax, words in _TAX_WORDS.items():
        if words.search(text):
            return words.sub(" ", text).strip(), Unit(
                tax=tax, tax_rate=float(rate[1].replace(",", ".")) / 100 if rate else 0
            )
    return header, Unit()


@lru_cache(maxsize=1024)
def unit_of(text: str, kind: Kind) -> Unit | None:
    """None if the text is no unit of this kind."""
    text = unicodedata.normalize("NFKC", text[:60]).casefold()
    text = " ".join(re.sub(r"[()\[\]_,:*]", " ", text).split()).removesuffix(".")
    text = re.sub(r"^(in|en|em) ", "", text)
    if text in ("", "-") or (kind in _FORMS and _FORMS[kind].fullmatch(text)):
        return Unit()
    if kind in ("money", "amount"):
        return _with_per(text, kind)
    percent = {"%": "%", "percent": "%", "pct": "%"}
    names = {"length": _LENGTHS, "days": _SPANS, "ratio": percent, "percent": percent}
    name = names.get(kind, {}).get(text)
    return Unit(name) if name else None


def _with_per(text: str, kind: Kind) -> Unit | None:
    first, *rest = (part.replace(" ", "") for part in _PER.split(text))
    if kind == "money" and first in MEASURES and first not in _COINS:
        first, rest = "", [first, *rest]
    name = first and (_money(first) if kind == "money" else MEASURES.get(first))
    rest = [part for part in rest if part != "order" and _SPANS.get(part) != "days"]
    per = (MEASURES if kind == "money" else _SPANS).get(rest[0]) if rest else ""
    if name is None or per is None or len(rest) > 1:
        return None
    return Unit(name, "" if per == "unit" else per)


def _money(text: str) -> str | None:
    if text in _COINS or text == "money":
        return _COINS.get(text, "")
    is_sign = len(text) <= 3 and unicodedata.category(text[-1]) == "Sc"
    return text if is_sign or _CURRENCY.fullmatch(text) else None
