"""Each supplier's whole order, and what its terms did to it, in words."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import date

import numpy as np

from solver.ordering.day.terms import Shared
from solver.ordering.department.goods import Goods
from solver.ordering.rollout.deciding import LATEST_ARRIVAL
from solver.ordering.suppliers.choosing import WholeOrder
from solver.ordering.suppliers.terms import NO_TERMS, SLACK, SupplierTerms, terms_in
from solver.ordering.today.words import day_name, money, units
from solver.runtime.arrays import Records
from solver.runtime.phrases import counted, key_of, listed, shown
from solver.schema.amounts import as_amount
from solver.schema.order_sheet import Flag, OrderLine, SupplierOrder
from solver.schema.plan import PlanWarning
from solver.schema.suppliers import Supplier

_SHOWN = ("id", "name", "address", "account_number", "email", "cutoff")
_NEVER = (
    "No order from {} earns enough to be worth its minimum or its fee, so its items will be "
    "missing. Ask for other terms; or to stock them anyway, set min_fill_rate."
)


def unused_suppliers(goods: Goods) -> list[PlanWarning]:
    """A mistyped id would otherwise drop a supplier's terms in silence."""
    used = set(goods.supplier_of.tolist())
    if not (ids := [each.id for at, each in enumerate(goods.suppliers) if at not in used]):
        return []
    keys = set(map(key_of, ids))
    alike = sorted(e for e in set(goods.column("supplier")) if e and key_of(e) in keys)
    message = (
        f"No item has {listed([*map(shown, ids)])} as its supplier, so nothing is ordered on those "
        "terms."
        + (f" Items have {listed([*map(shown, alike)])}: ids must match exactly." if alike else "")
    )
    return [PlanWarning(code="supplier_unused", message=message)]


def undeliverable(goods: Goods, calendars: Shared) -> dict[int, str]:
    """The items that their supplier's calendar keeps from coming, and why."""
    real, usual = (calendars.rows["delivers"][calendars.of, n] for n in (0, 1))
    late = ~real[:, : LATEST_ARRIVAL + 1].any(axis=1) & (goods.supplier_of >= 0)
    return {
        at: f"{_name(goods.suppliers[goods.supplier_of[at]])} cannot deliver it: "
        + (
            f"it or the store is closed on every delivery day of the next {LATEST_ARRIVAL}."
            if usual[at].any()
            else "none of the delivery_days is among its working_days and outside its closed_days."
        )
        for at in np.flatnonzero(late).tolist()
    }


def unmeetable(goods: Goods, orders: list[WholeOrder]) -> dict[int, str]:
    """The items of the orders whose own terms allow nothing, and why."""
    return {
        at: reason
        for order in orders
        if (reason := _why_not(goods.suppliers[order.supplier], order))
        for at in order.rows.tolist()
    }


def _why_not(supplier: Supplier, order: WholeOrder) -> str | None:
    terms = terms_in(supplier)
    if order.possible or order.steps.any() or order.terms != terms:
        return None
    if terms.min_cases > terms.max_cases:
        return (
            f"The terms of {_name(supplier)} contradict each other: min_cases is "
            f"{units(terms.min_cases)}, above max_cases of {units(terms.max_cases)}."
        )
    if not order.own.any() and not order.basket.most.any():  # None of its items is on sale.
        return None
    given = [
        f"{name} of {units(value)}"
        for name, value in zip(("min_cases", "min_value", "max_cases"), terms, strict=False)
        if value < math.inf and (value or name == "max_cases")
    ]
    cause = "within its items' min_order and max_order"
    if terms.min_cases and not order.basket.cases.any():
        cause = "since loose goods count as no cases"
    dearest = float(terms.max_cases) * float(order.basket.value.max())
    if order.basket.cases.all() and dearest < terms.min_value:
        cause = f"since so many cases are worth {money(dearest)} at most"
    return f"No order can meet the {listed(given)} of {_name(supplier)}, {cause}."


def terms_sentences(goods: Goods, orders: list[WholeOrder], outcomes: Records) -> dict[int, str]:
    """For each line that the terms changed."""
    return {
        at: f"Without the terms of {_name(goods.suppliers[order.supplier])}, the order would be "
        f"{units(outcomes['best_order'][at])}."
        for order in orders
        for at in order.rows[order.steps != order.own].tolist()
    }


def supplier_orders(
    goods: Goods, orders: list[WholeOrder], lines: list[OrderLine], outcomes: Records, today: date
) -> list[SupplierOrder]:
    """Also flags the lines whose `chosen_order` breaks a term."""
    places = np.unique(goods.supplier_of[goods.supplier_of >= 0]).tolist()
    found: dict[int, list[SupplierOrder]] = {at: [] for at in places}
    unanswered = Counter(goods.supplier_of[[line.reason is not None for line in lines]].tolist())
    for order in orders:
        supplier, own = goods.suppliers[order.supplier], [lines[at] for at in order.rows.tolist()]
        entry = SupplierOrder(**{name: getattr(supplier, name) for name in _SHOWN})
        found[order.supplier].append(entry)
        if reason := own[0].reason:
            entry.reason, entry.explanation = reason, f"No order. {reason}"
            continue
        ordered = [line for line in own if line.order_quantity]
        entry.order_by = min(line.order_by or today for line in ordered or own)
        entry.delivery_date, entry.lines = own[0].delivery_date, len(ordered)
        entry.cases = as_amount(math.fsum(line.cases or 0 for line in own))
        entry.value = round(math.fsum((e.order_quantity or 0) * (e.unit_cost or 0) for e in own), 9)
        entry.fee = order.terms.fee_on(entry.value) * bool(ordered)
        changed = order.rows[order.steps != order.own]
        lost = np.maximum(outcomes["best_cost"][changed], 0) @ goods.money_scale[changed]
        entry.terms_cost = round(entry.fee + float(lost), 4)
        entry.flags = [Flag("terms_broken", text) for text in _broken(order.terms, entry)]
        for line in own:
            line.flags += entry.flags * (line.choice_costs is not None)
        _flag_lines(entry, order, own)
        if missing := unanswered[order.supplier] * (terms_in(supplier) != NO_TERMS):
            message = (
                f"The order leaves out {counted(missing, 'item')} of {_name(entry)} with no count "
                "or no demand, so the others bear its terms alone. Mend that before you send it."
            )
            entry.flags.append(Flag("items_missing", message))
        entry.explanation = " ".join(_sentences(entry, order, own, terms_in(supplier), today))
    for at, entries in found.items():
        if not entries:
            reason = lines[int((goods.supplier_of == at).argmax())].reason
            given = {name: getattr(goods.suppliers[at], name) for name in _SHOWN}
            cause = f"None of its items has an order. The first: {reason}"
            entries.append(SupplierOrder(**given, reason=cause, explanation=cause))
    return [entry for entries in found.values() for entry in entries]


def _flag_lines(entry: SupplierOrder, order: WholeOrder, lines: list[OrderLine]) -> None:
    """Those that the terms have changed much for the worse."""
    name = _name(entry)
    if not order.ever_pays:
        entry.flags.append(Flag("terms_do_not_pay", _NEVER.format(name)))
    for line, change in zip(lines, (order.steps - order.own).tolist(), strict=True):
        if change < 0 and not order.ever_pays:
            line.flags.append(entry.flags[-1])
        elif change < 0 and (line.fill_rate or 0) < 0.5:
            message = (
                f"Under the terms of {name}, most of its demand goes unserved until the delivery "
                "after this. To stock it anyway, set min_display or min_fill_rate."
            )
            line.flags.append(Flag("short_for_terms", message))
        elif change > 0 and (line.expected_profit or 0) < 0:
            message = (
                f"It was raised to meet the terms of {name}, and should lose "
                f"{money(-(line.expected_profit or 0))}."
            )
            line.flags.append(Flag("raised_at_a_loss", message))


def _name(supplier: Supplier | SupplierOrder) -> str:
    return supplier.name or supplier.id


def _cases(count: float) -> str:
    return f"{units(count)} {'case' if count == 1 else 'cases'}"


def _broken(terms: SupplierTerms, entry: SupplierOrder) -> Iterator[str]:
    lead = f"With your own quantities, the order from {_name(entry)}"
    if entry.lines and entry.cases < terms.min_cases * SLACK:
        yield f"{lead} has {_cases(entry.cases)}, below its minimum of {units(terms.min_cases)}."
    if entry.lines and entry.value < terms.min_value * SLACK:
        minimum = money(terms.min_value)
        yield f"{lead} is worth {money(entry.value)}, below its minimum of {minimum}."
    if entry.cases * SLACK > terms.max_cases:
        yield f"{lead} has {_cases(entry.cases)}, and there is room for {units(terms.max_cases)}."


def _sentences(
    entry: SupplierOrder,
    order: WholeOrder,
    lines: list[OrderLine],
    usual: SupplierTerms,
    today: date,
) -> Iterator[str]:
    assert entry.delivery_date and entry.order_by  # noqa: PT018
    terms, day, wanted = order.terms, day_name(entry.delivery_date), order.basket.sums(order.own)
    if not entry.lines:
        yield f"Order nothing for {day}."
        if order.own.any():
            yield _why_wait(order, usual, *wanted)
    else:
        size = f"{_cases(entry.cases)}, " * bool(entry.cases)
        when = day_name(entry.order_by) if entry.order_by > today else "today"
        by = f"by {entry.cutoff:%H:%M} " if entry.cutoff else "by " * (entry.order_by > today)
        yield f"Order {size}worth {money(entry.value)}, for {day}. Send it {by}{when}."
        if more := _changes(order, lines, 1):
            yield f"{_why_more(terms, entry, *wanted)}, there is more of {more}."
        if less := _changes(order, lines, -1):
            cause = "To leave more for the next order"
            if wanted[0] > terms.max_cases or (more and entry.cases >= terms.max_cases):
                cause = f"As there is room for only {_cases(terms.max_cases)}"
            yield f"{cause}, there is less of {less}."
        if entry.fee:
            free = f", which is waived from {money(terms.free_from)}" * (terms.free_from < math.inf)
            yield f"It pays the delivery fee of {money(entry.fee)}{free}."
    if round(lost := entry.terms_cost - entry.fee, 2):
        yield f"The {'changes cost' if entry.lines else 'wait costs'} about {money(lost)}."


def _minimum_missed(terms: SupplierTerms, cases: float, value: float) -> str:
    missed = (
        _cases(terms.min_cases) * (cases < terms.min_cases * SLACK),
        money(terms.min_value) * (value < terms.min_value * SLACK),
    )
    return " and ".join(filter(None, missed))


def _why_wait(order: WholeOrder, usual: SupplierTerms, cases: float, value: float) -> str:
    if order.terms != usual and (not order.possible or cases > order.terms.max_cases):
        return "What is already on order for that day leaves too little room."
    wanted = (
        f"Without terms the order would be {f'{_cases(cases)}, ' * bool(cases)}worth {money(value)}"
    )
    if minimum := _minimum_missed(order.terms, cases, value):
        return f"{wanted}. Waiting is better than making that up to the minimum of {minimum}."
    if fee := order.terms.fee_on(value):
        return f"{wanted}. Waiting is better than paying the delivery fee of {money(fee)}."
    return f"{wanted}, but under its terms it is better to wait."


def _why_more(terms: SupplierTerms, entry: SupplierOrder, cases: float, value: float) -> str:
    if terms.fee_on(value) and not entry.fee:
        return f"To reach free delivery at {money(terms.free_from)}"
    if minimum := _minimum_missed(terms, cases, value):
        return f"To reach the minimum of {minimum}"
    return "So that a later order can be saved" if cases <= terms.max_cases else "To fill the room"


def _changes(order: WholeOrder, lines: list[OrderLine], side: int) -> str:
    """The largest in value first."""
    change = (order.steps - order.own) * side
    ranked = np.argsort(-change * order.basket.value, kind="stable")
    parts = []
    for line in (lines[at] for at in ranked[change[ranked] > 0].tolist()):
        amount = abs((line.order_quantity or 0) - (line.own_quantity or 0))
        size = _cases(amount / line.case_size) if line.case_size else units(amount)
        parts.append(f"{line.name or line.id} ({'+' if side > 0 else '−'}{size})")
    return listed(parts) if parts else ""
