"""Unread numbers and dates beside a stock, in counts or in an item table."""

import datetime
import re
from dataclasses import replace

import numpy as np

from app.importing.tables.cells.dates import days_of
from app.importing.tables.table import Table
from app.importing.unread.columns import (
    Unread,
    is_known_export,
    open_to_question,
    pass_over,
    unread_in,
)
from app.importing.vocabulary.cues import cues_in
from app.importing.vocabulary.headers import ITEMS
from solver.internal import Floats

_NO_AMOUNT = ("aside", "note", "when", "till", "code", "lot", "line", "size", "days", "expiry")
_MONEY = re.compile(r".*[^\w\s.,'()+-].*|-?\d+[.,]\d\d")
_LONGEST_COUNT = 100_000


def take_stock_columns(table: Table) -> None:
    """Reads a column where its header's cue and its cells agree."""
    is_counts = table.vocabulary.table == "counts"
    if not is_counts and ("stock" not in table.columns or is_known_export(table)):
        return
    amounts = [each for each in unread_in(table) if _may_be_amount(each)]
    # In an item list, a bare Count or Cases is as often about the pack.
    cases = [e for e in amounts if e.has("cases") and (is_counts or e.has("full"))]
    others = [each for each in amounts if not each.has("cases")]
    counted = [e for e in others if e.has("counted") or (is_counts and e.cues == {"count"})]
    _take_counted(table, [each for each in counted if not each.has("book", "place", "received")])
    if _take_one(cases, "stock_cases"):
        loose = [e for e in others if e.has("loose") and e.heading in table.spare]
        _take_one(loose, "other_stock" if "stock" in table.columns else "stock")
    if (ordered := table.heading("on_order")) and is_counts:
        still = [e for e in others if e.has("outstanding") and e.heading in table.spare]
        if len(still) == 1 and not ordered.given:
            pass_over(table, ordered)
            still[0].read_as("on_order")
        elif "outstanding" not in cues_in(ordered.text):
            received = [e for e in others if e.has("received") and e.heading in table.spare]
            _take_one(received, "on_order_received")
    unread = unread_in(table)
    if "days_left" not in table.columns:
        _take_one([e for e in unread if e.has("expiry") and e.shape == "dates"], "use_by")
    left = [e for e in unread if e.is_numeric and e.cues >= {"days", "left"} and e.has("expiry")]
    _take_one(left * ("use_by" not in table.columns), "days_left")
    sizes = [e for e in unread if e.is_numeric and e.cues >= {"cases", "size"}]
    _take_one([each for each in sizes if is_counts and not each.has("aside")], "case_size")


def _may_be_amount(each: Unread) -> bool:
    if not each.is_numeric or each.counts_rows:
        return False
    if "stock" in each.heading.could or each.cues >= {"counted", "quantity"} > each.cues & {"when"}:
        return not each.has("aside", "takings") or "stock" in each.heading.could
    # "On hand" and "On order" have a word for when.
    cues = cues_in(
        re.sub(r"(?i)on.?(hand|order|hold)|no\.? of|number of", "qty", each.heading.text)
    )
    if cues.intersection(_NO_AMOUNT) or (cues & {"place", "takings"} and not cues & _OF_AMOUNTS):
        return False
    return not ITEMS.matches(each.heading.text) or each.has("cases")


_OF_AMOUNTS = {"quantity", "count", "cases"}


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
    if len(counted) != 1 or book.given or cues_in(book.text) & {"counted", "count"}:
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


def ask_about_stock(table: Table, stock: Floats, today: datetime.date) -> None:
    """A second number may be the real count or more of it, and a coming date may be an expiry."""
    is_counts = table.vocabulary.table == "counts"
    for each in open_to_question(table) if not np.isnan(stock).all() else ():
        if each.shape == "dates" or (each.has("expiry") and each.shape != "flag"):
            _ask_about_dates(each, today, is_counts)
        elif _may_be_amount(each) and (is_counts or each.has("counted", "unsellable")):
            _ask_about_amounts(each, stock)


def _ask_about_dates(each: Unread, today: datetime.date, is_counts: bool) -> None:
    table, is_expiry = each.table, each.has("expiry")
    if table.columns.keys() & {"use_by", "days_left"} and (
        is_expiry or "on_order" not in table.columns
    ):
        return
    if each.shape == "dates":
        # One date on all rows is that of the count. Past ones say when it came or was changed.
        is_stamp = len(each.column.values) == 1 and each.has("when", "count", "counted")
        if not is_expiry and (is_stamp or _latest_day(each) <= today.toordinal()):
            return
    elif (
        not is_counts
        or ITEMS.matches(each.heading.text)
        or not any(map(str.isdigit, "".join(each.texts)))
    ):
        return
    field = "days_left" if each.is_numeric else "use_by"
    answers = [table.answer("it says how long the stock keeps", each.heading, field)]
    if "on_order" in table.columns and "on_order_date" not in table.columns:
        answers.append(table.answer("it says when the order comes", each.heading, "on_order_date"))
    answers.append(table.answer("it does not matter", each.heading))
    example = next(text for text in each.texts if text)
    cause = f"it has cells such as {example!r:.40}, which may say when the stock expires."
    table.ask(each.heading, cause, answers, is_required=is_counts)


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


def _ask_about_amounts(each: Unread, stock: Floats) -> None:
    table, values = each.table, each.numbers
    heading, given = table.heading("stock"), ~np.isnan(values)
    is_counted = not heading or bool(cues_in(heading.text) & {"counted", "count"})
    is_book = each.has("book") or ("stock" in each.heading.could and is_counted)
    is_other = each.has("received", "receipt", "sale", "weight") and not each.has("counted")
    if is_book or is_other or (values == stock)[given].all() or np.nanmax(values) >= _LONGEST_COUNT:
        return
    if not each.has("counted", "count") and not values[given].any():
        return
    if not each.cues and not each.heading.could:
        is_money = (
            all(_MONEY.fullmatch(text) for text in each.texts if text) and not (stock % 1).any()
        )
        if is_money or (values < 0).any() or (len(each.column.values) == 1 and len(values) > 3):
            return
    choices = {
        "stock": "it is the true count",
        "other_stock": "it is more stock, kept elsewhere",
        "stock_cases": "it is full cases besides",
        "unsellable_stock": "it is stock that cannot be sold",
    }
    answers = [table.answer(label, each.heading, field) for field, label in choices.items()]
    answers.append(table.answer("it does not matter", each.heading))
    cause = f"it is a second number beside the stock, which is from {heading or 'the cases'}."
    table.ask(each.heading, cause, answers, is_required=not each.has("reserved"))


def ask_about_season(table: Table, today: datetime.date) -> None:
    """Coming dates under a header such as Last date or Discontinued may end an item's sale."""
    for each in open_to_question(table) if "last_date" not in table.columns else ():
        if each.shape != "dates":
            continue
        if each.has("inactive") or (
            "last_date" in each.heading.could and _latest_day(each) > today.toordinal()
        ):
            answers = [
                table.answer("it is each item's last day on sale", each.heading, "last_date"),
                table.answer("it does not matter", each.heading),
            ]
            cause = "its dates may say when items go off sale."
            table.ask(each.heading, cause, answers, is_required=False)
