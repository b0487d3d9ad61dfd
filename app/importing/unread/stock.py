"""Unread numbers and dates beside a stock, in counts or in an item table."""

import datetime
import re
from dataclasses import replace

import numpy as np

from app.importing.tables.cells.dates import days_of
from app.importing.tables.spelling.dates import without_time
from app.importing.tables.spelling.units import Unit
from app.importing.tables.table import Table
from app.importing.unread.columns import (
    Unread,
    follows,
    is_known_export,
    open_to_question,
    pass_over,
    unread_in,
)
from app.importing.vocabulary.cues import cues_in, without
from app.importing.vocabulary.headers import ITEMS
from solver.internal import Floats, Ints, shown

_NO_AMOUNT = {"aside", "note", "when", "till", "code", "lot", "line", "size", "days", "worth"}
_NO_AMOUNT |= {"other_day"}
_OF_AMOUNTS = {"quantity", "count", "counted", "cases"}
_NOT_IN_STOCK = ("receipt", "received", "sale", "unsellable")
_SAYS_COUNTED = {"counted", "count"}
_IDIOMS = re.compile(
    r"\bon.?(?=hand|order|hold|shelf|floor|display)|(no\.?|number|#) ?of", re.IGNORECASE
)
"""Here On is about no day, and Number about no code."""
_MONEY = re.compile(r".*[^\w\s.,'()+-].*|-?\d+[.,]\d\d")
_NEVER = re.compile(r"\b(?:2099|2999|9999)\b")
_LARGEST_COUNT = 100_000


def take_stock_columns(table: Table) -> None:
    """Reads a column where its header's cue and its cells agree."""
    is_counts = table.vocabulary.table == "counts"
    if not is_counts and ("stock" not in table.columns or is_known_export(table)):
        return
    _take_one([each for each in _amounts_in(table) if _is_cases_on_order(each)], "on_order")
    is_in_cases = "cases" in cues_in(getattr(table.heading("on_order"), "text", ""))
    amounts = [e for e in _amounts_in(table) if not e.has(*_NOT_IN_STOCK, "outstanding")]
    # In an item list, a bare Count or Cases is as often about the pack.
    cases = [e for e in amounts if e.has("cases") and (is_counts or e.has("full"))]
    counted = [e for e in amounts if e.has("counted") or (is_counts and e.cues == {"count"})]
    _take_counted(table, [each for each in counted if not each.has("book", "place", "cases")])
    if _take_one(cases, "stock_cases"):
        loose = [each for each in _amounts_in(table) if each.has("loose")]
        _take_one(loose, "other_stock" if "stock" in table.columns else "stock")
    if is_counts:
        _take_orders(table, is_in_cases)
        sizes = [e for e in unread_in(table) if e.is_numeric and e.cues >= {"cases", "size"}]
        _take_one([each for each in sizes if not each.has("aside")], "case_size")
    _mark_cases(table, is_in_cases)
    unread = [each for each in unread_in(table) if not each.has("aside", *_NOT_IN_STOCK)]
    if "days_left" not in table.columns:
        _take_one([e for e in unread if e.has("expiry") and e.shape == "dates"], "use_by")
    if "use_by" not in table.columns:
        left = [e for e in unread if e.is_numeric and e.cues >= {"expiry", "days", "left"}]
        _take_one(left, "days_left")


def _is_cases_on_order(each: Unread) -> bool:
    rest = ITEMS.matches(without(each.heading.text, "cases")) if each.has("cases") else ()
    return any(match.field == "on_order" for match in rest)


def _mark_cases(table: Table, is_in_cases: bool) -> None:
    """An order's columns are in cases if they say so, or stand beside one that does."""
    for heading in filter(None, map(table.heading, ("on_order", "on_order_received"))):
        cues = cues_in(heading.text)
        if not heading.unit.name and ("cases" in cues or (is_in_cases and "quantity" not in cues)):
            table.put(replace(heading, unit=Unit("case")), table.cells_under(heading), heading)


def _amounts_in(table: Table) -> list[Unread]:
    return [each for each in unread_in(table) if _may_be_amount(each)]


def _may_be_amount(each: Unread) -> bool:
    if not each.is_numeric or each.counts_rows:
        return False
    if "stock" in each.heading.could:
        return True
    cues = cues_in(_IDIOMS.sub(" qty ", each.heading.text).replace("#", " no "))
    # To bin is no place, and no shelf has the number 0.
    if "unsellable" in cues or ("0" in each.texts and not without(each.heading.text, "place")):
        cues -= {"place"}
    if cues & _NO_AMOUNT or (cues & {"place", "takings", "expiry"} and not cues & _OF_AMOUNTS):
        return False
    return not ITEMS.matches(each.heading.text) or each.has("cases")


def _is_amount_by_name(each: Unread) -> bool:
    """Such as Staff count, Received to date or Qty at close, in spite of their other words."""
    if each.shape != "numbers" or each.counts_rows or each.has("other_day", "days"):
        return False
    if each.is_about("quantity") and each.has("size"):  # It is 1 where singles were counted.
        return "1" in each.texts and not each.has("aside", "cases")
    is_of_a_time = each.is_about("quantity") and each.has("when") and not each.has("aside")
    return is_of_a_time or each.is_about("count", "counted", "received", "outstanding")


def _take_orders(table: Table, is_in_cases: bool) -> None:
    """What is still to come wins over what was ordered. Otherwise what has arrived comes off."""
    if not (ordered := table.heading("on_order")):
        return
    amounts = [each for each in _amounts_in(table) if is_in_cases or not each.has("cases")]
    still = [each for each in amounts if each.has("outstanding")]
    if len(still) == 1 and not ordered.given:
        pass_over(table, ordered)
        still[0].read_as("on_order")
    elif "outstanding" not in cues_in(ordered.text):
        _take_one([each for each in amounts if each.has("received")], "on_order_received")


def _take_one(candidates: list[Unread], field: str) -> bool:
    """Of two, neither is read, and both are asked about."""
    is_taken = len(candidates) == 1 and field not in candidates[0].table.columns
    if is_taken:
        candidates[0].read_as(field)
    return is_taken


def _take_counted(table: Table, counted: list[Unread]) -> None:
    """What was counted wins over what the books expect. All 0 is a sheet not yet filled in."""
    book = table.heading("stock")
    if not book:
        _take_one(counted, "stock")
        return
    if len(counted) != 1 or book.given or cues_in(book.text) & _SAYS_COUNTED:
        return
    (each,) = counted
    if not np.nansum(each.numbers):
        return
    message = f"the stock is from {each.heading}, and not from {book}."
    if (blank := ~each.column.filled() & table.columns["stock"].filled()).any():
        each.column = each.column.where_blank(table.columns["stock"])
        message += f" In {table.rows_in_words(blank)} it is blank, so there the other stands."
    table.findings.warn("not_all_counted" if blank.any() else "counted_stock", message)
    pass_over(table, book)
    each.read_as("stock")


def ask_about_stock(table: Table, item: Ints, stock: Floats, today: datetime.date) -> None:
    """A second number may be the real count or more of it, and a coming date may be an expiry."""
    is_counts = table.vocabulary.table == "counts"
    for each in open_to_question(table) if not np.isnan(stock).all() else ():
        if is_counts and _is_difference(each):
            _ask_about_difference(each)
        elif _may_be_amount(each):
            if is_counts or each.has("counted", "unsellable"):
                _ask_about_amounts(each, stock)
        elif is_counts and _is_amount_by_name(each):
            _ask_about_amounts(each, stock, is_mild=True)
        elif ITEMS.matches(each.heading.text) or _is_aside(each, item):
            continue
        elif each.shape == "dates":
            _ask_about_dates(each, item, today)
        elif is_counts and _may_be_life(each, item) and re.search(r"\d", "".join(each.texts)):
            _ask_about_expiry(each)


def _is_aside(each: Unread, item: Ints) -> bool:
    """Under any header, dates that tell an item's rows apart may be those of its lots."""
    is_of_lots = each.shape == "dates" and (each.is_about("expiry") or not each.follows(item))
    return each.has("aside") and not is_of_lots


def _is_difference(each: Unread) -> bool:
    if each.shape != "numbers" or each.has("worth", "when") or "%" in each.heading.text:
        return False
    is_signed = each.has("difference") or (not each.cues and (each.numbers < 0).any())
    return bool(is_signed) and not all(_MONEY.fullmatch(text) for text in each.texts if text)


def _is_counted(table: Table) -> bool:
    """Whether the stock is known to be the counted one."""
    heading = table.heading("stock")
    return not heading or heading.given or bool(cues_in(heading.text) & _SAYS_COUNTED)


def _ask_about_difference(each: Unread) -> None:
    """Beside one figure alone, it may be what the count found more or less than that."""
    table = each.table
    if not _is_counted(table) and not any(other.has("book") for other in unread_in(table)):
        answers = [
            table.answer("it is still to be added to the stock", each.heading, "other_stock"),
            table.answer("the stock includes it", each.heading),
        ]
        cause = "it may be the difference between the stock and a count."
        table.ask(each.heading, cause, answers, is_required=False)


def _may_be_life(each: Unread, item: Ints) -> bool:
    is_of_lots = each.has("days") and (each.has("left") or not each.follows(item))
    return each.has("expiry") or (is_of_lots and not each.has("when", "received"))


def _ask_about_dates(each: Unread, item: Ints, today: datetime.date) -> None:
    """Past dates say when the stock came or was counted, and so does one date on all rows."""
    table = each.table
    is_stamp = len(each.column.values) == 1 and each.has("when", "count", "counted")
    if each.has("received", "receipt") and not _has_undated_order(table):
        return
    if each.has("expiry") or (not is_stamp and _latest_day(each) > today.toordinal()):
        _ask_about_expiry(each)
        return
    has_lots = _has_expiry(table) or any(other.has("lot", "place") for other in unread_in(table))
    days = np.unique([*map(without_time, each.column.values)], return_inverse=True)[1]
    if not has_lots and not each.has("received") and not follows(days[each.column.codes], item):
        answers = [
            table.answer("only the latest count holds", each.heading, "day_of_count"),
            table.answer("they add up", each.heading),
        ]
        cause = "an item has rows of several dates, which may be counts of different days."
        table.ask(each.heading, cause, answers, is_required=each.has("count", "counted"))


def _has_expiry(table: Table) -> bool:
    return not table.columns.keys().isdisjoint(("use_by", "days_left"))


def _has_undated_order(table: Table) -> bool:
    return "on_order" in table.columns and "on_order_date" not in table.columns


def _ask_about_expiry(each: Unread) -> None:
    table, answers = each.table, []
    if not _has_expiry(table):
        field = "days_left" if each.is_numeric else "use_by"
        answers.append(table.answer("it says how long the stock keeps", each.heading, field))
    if _has_undated_order(table) and each.shape == "dates":
        answers.append(table.answer("it says when the order comes", each.heading, "on_order_date"))
    if answers:
        cause = f"it has cells such as {shown(max(each.texts))}, which may be about days to come."
        answers.append(table.answer("it does not matter", each.heading))
        table.ask(each.heading, cause, answers, is_required=table.vocabulary.table == "counts")


def _latest_day(each: Unread) -> float:
    """Where day and month could be either way round, by the way that makes it earlier."""
    trial = each.table.copy()
    trial.columns["use_by"] = each.column
    latest = []
    for order in ("dmy", "mdy"):
        trial.reading = replace(trial.reading, date_order=order)
        days = days_of(trial, "use_by")
        latest.append((np.isnan(days).sum(), np.nanmax(days, initial=0)))
    return float(min(latest)[1])


def _ask_about_amounts(each: Unread, stock: Floats, is_mild: bool = False) -> None:
    table, columns = each.table, each.table.columns
    if _cannot_change(each, stock):
        return
    is_of_orders = each.has("receipt", "outstanding", "received")
    is_cases = each.has("cases") and not each.has("receipt", "received")
    offers = {
        "stock": ("it is the true count", not is_of_orders),
        "other_stock": ("it is more stock, kept elsewhere", not is_of_orders),
        "stock_cases": ("it is full cases besides", is_cases or not is_of_orders),
        "units_each": (
            "it is the units in each one counted",
            not each.cues - {"cases"} or each.has("size"),
        ),
        "unsellable_stock": ("it is stock that cannot be sold", not is_of_orders),
        "days_left": ("it is the days left", not each.cues and not _has_expiry(table)),
        "on_order": ("it is what is still to come", is_of_orders or not each.cues),
        "on_order_received": ("it is the part of the order that came", "on_order" in columns),
    }
    answers = [table.answer(label, each.heading, f) for f, (label, fits) in offers.items() if fits]
    answers.append(table.answer("it does not matter", each.heading))
    heading = table.heading("stock") or table.heading("stock_cases")
    cause = f"it is a second number beside the stock, which is from {heading}."
    is_mild |= each.has("reserved", "receipt") and not each.has("outstanding")
    is_mild |= each.cues == {"place"}
    table.ask(each.heading, cause, answers, is_required=not is_mild)


def _cannot_change(each: Unread, stock: Floats) -> bool:
    """The book's figure beside a count, the stock again, zeros, codes or money."""
    table, values = each.table, each.numbers
    given = ~np.isnan(values)
    is_book = each.has("book") or ("stock" in each.heading.could and _is_counted(table))
    is_past = "on_order" not in table.columns if each.has("received") else each.has("sale")
    if is_book or is_past or (each.has("weight") and not each.has(*_OF_AMOUNTS)):
        return True
    if (values == stock)[given].all() or np.nanmax(values) >= _LARGEST_COUNT:
        return True
    if not values[given].any():
        return not each.has("counted", "count")
    is_money = all(_MONEY.fullmatch(text) for text in each.texts if text) and not (stock % 1).any()
    is_constant = len(each.column.values) == 1 and len(values) > 3
    return not each.has(*_OF_AMOUNTS) and bool(is_money or is_constant)


def ask_about_season(table: Table, today: datetime.date) -> None:
    """Dates under a header such as Valid to or Discontinued may end an item's sale."""
    for each in open_to_question(table) if "last_date" not in table.columns else ():
        if each.shape != "dates":
            continue
        # Only an end is ever written as a date that never comes.
        is_end = each.has("end") or any(map(_NEVER.search, each.texts))
        is_end &= not each.has("aside") and len(each.column.values) > 1
        is_coming = "last_date" in each.heading.could and _latest_day(each) > today.toordinal()
        if each.has("inactive") or is_end or is_coming:
            answers = [
                table.answer("it is each item's last day on sale", each.heading, "last_date"),
                table.answer("it does not matter", each.heading),
            ]
            cause = "its dates may say when items go off sale."
            table.ask(each.heading, cause, answers, is_required=False)
