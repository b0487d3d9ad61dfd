"""The lines of the order sheet, from what the kernels found."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from solver.ordering.day.terms import DAYS
from solver.ordering.department.demand import ComingDemand
from solver.ordering.department.goods import Goods
from solver.ordering.department.offers import Offers
from solver.ordering.department.orders import Decided
from solver.ordering.department.terms import is_loose
from solver.ordering.rollout.deciding import LATEST_ARRIVAL
from solver.ordering.today.background import backgrounds_of
from solver.ordering.today.explanation import explanation_of
from solver.ordering.today.stock import Stock
from solver.runtime.arrays import Flags, Floats, Records
from solver.schema.amounts import as_amount
from solver.schema.order_sheet import Markdown, OrderLine, OrderTotals, ShelfLot, SupplierOrder

_NO_DELIVERY = f"It has no delivery in the next {LATEST_ARRIVAL} days."
_TEXTS = ("id", "name", "category", "supplier", "supplier_code", "unit", "sold_by")


@dataclass(frozen=True)
class Expected:
    """Of the units of each item's order."""

    profit: Floats
    marked_down: Floats
    wasted: Floats


def expected_of(goods: Goods, unit_cost: Floats, outcomes: Records) -> Expected:
    """`unit_cost` is that of the delivery. All is 0 for an item without an order."""
    numbers, order, expired = goods.numbers, _ordered(outcomes), outcomes["expired"]
    profit = numbers["price"] * (order - expired) - unit_cost * order
    profit += (numbers["unit_cost"] - goods.expiry_loss) * expired
    profit += outcomes["offer_gain"] * goods.money_scale
    profit -= numbers["holding_cost"] * outcomes["nights"] + numbers["order_cost"] * (order > 0)
    return Expected(profit, expired * goods.marked_down, expired * (1 - goods.marked_down))


def lines_of(
    goods: Goods,
    demand: ComingDemand,
    offers: Offers,
    stock: Stock,
    decided: Decided,
    bound: dict[int, str],
    today: int,
) -> list[OrderLine]:
    """In the order of the request. `bound` has a sentence for each that terms have changed."""
    outcomes = decided.outcomes
    dates = [date.fromordinal(today + day) for day in range(DAYS + 1)]
    figures = _figures(goods, offers.costs_on(goods, outcomes["arrival"]), stock, outcomes)
    markdowns = _markdowns(goods, decided.markdowns, demand.whole)
    texts = zip(*map(goods.column, _TEXTS), strict=True)
    forecasts = _digits(demand.mean[:, :7], 4).tolist()
    days = outcomes[["arrival", "next_arrival", "order_by"]].tolist()
    backgrounds = backgrounds_of(goods, demand, offers, stock, outcomes, today)
    for at, sentence in bound.items():
        backgrounds[at].choice.append(sentence)
    lines = []
    for at, own in enumerate(texts):
        line = OrderLine(
            **dict(zip(_TEXTS, own, strict=True)),
            explanation="",
            flags=stock.flags.get(at, []),
            markdowns=markdowns.get(at, []),
            forecast=[] if at in demand.unknown else forecasts[at],
        )
        arrival, next_arrival, order_by = days[at]
        if arrival < 0:
            reasons = (demand.unknown.get(at), stock.unknown.get(at))
            line.reason = " ".join(filter(None, reasons)) or _NO_DELIVERY
            line.explanation = f"No order. {line.reason}"
        else:
            for field, column in figures.items():
                setattr(line, field, column[at])
            line.delivery_date, line.order_by = dates[arrival], dates[order_by]
            line.covers_until = dates[next_arrival - 1]
            line.markdown_quantity = as_amount(math.fsum(m.quantity for m in line.markdowns))
            line.explanation = explanation_of(line, dates[0], backgrounds[at])
        lines.append(line)
    return lines


def shelf_lots_of(lines: list[OrderLine], today: int) -> list[ShelfLot]:
    """What is unlikely to sell in its time, the most urgent first."""
    lots = [
        ShelfLot(
            id=line.id,
            name=line.name,
            quantity=each.quantity,
            last_day=date.fromordinal(today + each.days_left - 1),
            price=each.price,
        )
        for line in lines
        for each in line.markdowns
    ]
    return sorted(lots, key=lambda lot: lot.last_day)


def totals_of(lines: list[OrderLine], suppliers: list[SupplierOrder]) -> OrderTotals:
    """The sums do not depend on the lines' order."""
    costs = [(line, line.unit_cost or 0) for line in lines]
    return OrderTotals(
        items_ordered=sum(bool(line.order_quantity) for line in lines),
        items_unanswered=sum(line.reason is not None for line in lines),
        items_flagged=sum(bool(line.flags) for line in lines),
        items_to_mark_down=sum(any(m.price for m in line.markdowns) for line in lines),
        cases=as_amount(math.fsum(line.cases or 0 for line in lines)),
        purchase_cost=math.fsum((line.order_quantity or 0) * cost for line, cost in costs),
        expected_profit=math.fsum(line.expected_profit or 0 for line in lines),
        expected_waste_cost=math.fsum((line.expected_waste or 0) * cost for line, cost in costs),
        choice_costs=math.fsum(line.choice_costs or 0 for line in lines),
        delivery_fees=math.fsum(each.fee for each in suppliers),
    )


def _ordered(outcomes: Records) -> Floats:
    return np.where(outcomes["arrival"] >= 0, outcomes["order"], 0.0)


def _figures(goods: Goods, cost: Floats, stock: Stock, outcomes: Records) -> dict[str, list[Any]]:
    order, scale = _ordered(outcomes), goods.money_scale
    expected, wanted = (
        expected_of(goods, cost, outcomes),
        outcomes["sold"] + outcomes["missed"],
    )
    chosen = np.array([each is not None for each in goods.column("chosen_order")])
    cases = np.where(
        is_loose(goods), np.nan, order / np.nan_to_num(goods.numbers["case_size"], nan=1)
    )
    # Where no order could pay, the paths' later orders lose money too, and prove nothing.
    smallest = np.maximum(np.fmax(goods.numbers["case_size"], goods.numbers["min_order"]), 1)
    sells, margin = outcomes["smallest_sells"], goods.numbers["price"] - cost
    alone = goods.expiry_loss * (smallest - sells) + goods.numbers["order_cost"] - margin * sells
    more = outcomes["more_cost"] * scale
    more = np.where((order == 0) & (more < 0), np.maximum(alone, more), more)
    amounts = {
        "order_quantity": order,
        "cases": cases,
        "best_quantity": np.where(chosen, outcomes["best_order"], order),
        "own_quantity": outcomes["best_order"],
        "stock": stock.lots.sum(axis=1),
        "case_size": goods.numbers["case_size"],
    }
    estimates = {
        "stock_at_delivery": outcomes["stock_at_arrival"],
        "demand": wanted,
        "sell_out_chance": outcomes["sell_out_chance"],
        "fill_rate": 1 - outcomes["missed"] / np.maximum(wanted, 1e-300),
        "expected_profit": expected.profit,
        "expected_markdown": expected.marked_down,
        "expected_waste": expected.wasted,
        # Among orders that are as good as each other, the last digits are noise.
        "one_more_costs": (more / scale).round(4) * scale,
        "one_less_costs": outcomes["less_cost"].round(4) * scale,
        "choice_costs": np.where(chosen, outcomes["best_cost"].round(4) * scale, np.nan),
        "promise_costs": outcomes["promise_cost"].round(4) * scale,
    }
    return {
        "unit_cost": cost.tolist(),
        **{
            name: [as_amount(x) if x == x else None for x in column.tolist()]
            for name, column in amounts.items()
        },
        **{
            name: [x if x == x else None for x in _digits(column, 6).tolist()]
            for name, column in estimates.items()
        },
    }


def _digits(values: Floats, count: int) -> Floats:
    size = np.floor(np.log10(np.maximum(np.abs(np.nan_to_num(values)), 1e-12)))
    scale = 10.0 ** np.clip(count - 1 - size, 0, 18)
    return np.asarray(np.rint(values * scale) / scale + 0.0)


def _markdowns(goods: Goods, table: Floats, whole: Flags) -> dict[int, list[Markdown]]:
    rounded = np.where(
        whole[:, None],
        np.rint(table),
        np.where(table < 10, _digits(table, 2), _digits(table, 3)).round(3),
    )
    found: dict[int, list[Markdown]] = {}
    for at, left in np.argwhere(rounded > 0).tolist():
        price = max(float(goods.numbers["discount_price"][at]), 0) or None
        lot = Markdown(as_amount(float(rounded[at, left])), left + 1, price)
        found.setdefault(at, []).append(lot)
    return found
