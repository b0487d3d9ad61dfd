"""What lies behind each line, beyond its own figures: its stock, its offers and its promises."""

from dataclasses import dataclass

import numpy as np

from solver.ordering.department.demand import ComingDemand
from solver.ordering.department.goods import Goods
from solver.ordering.department.offers import Offers, Running, assumed_lift, running_offers
from solver.ordering.today.stock import Stock
from solver.ordering.today.words import day_name, days_named, money, roughly, units
from solver.runtime.arrays import Record, Records


@dataclass(slots=True)
class Background:
    """Sentences for an explanation, by where they stand in it."""

    stock: list[str]
    demand: list[str]
    choice: list[str]


def backgrounds_of(
    goods: Goods,
    demand: ComingDemand,
    offers: Offers,
    stock: Stock,
    outcomes: Records,
    today: int,
) -> list[Background]:
    """For each item."""
    found = [Background([], [], []) for _ in goods.ids]
    for at in stock.worked_out:
        left = roughly(stock.lots[at].sum())
        found[at].stock.append(f"Deliveries and sales leave {left} in stock today.")
    for at, running in running_offers(goods, today).items():
        for each in running:
            if each.days.start < outcomes["next_arrival"][at]:
                found[at].demand.append(_offer(goods, demand, offers, at, each))
    if outlook := demand.outlook:
        for at in np.flatnonzero(
            outlook.moved().any(axis=1) & demand.from_history & (outcomes["arrival"] >= 0)
        ).tolist():
            if cause := outlook.cause(at, *outcomes[["arrival", "next_arrival"]][at].tolist()):
                found[at].demand.append(f"The forecast is {cause}.")
    for at, last in enumerate(goods.column("last_date")):
        if last and demand.ends[at] <= outcomes["arrival"][at] + goods.life[at]:
            found[at].demand.append(f"Its last day on sale is {day_name(last)}.")
    for at, first in enumerate(goods.column("first_date")):
        if first and first.toordinal() > today:
            found[at].demand.append(f"It goes on sale on {day_name(first)}.")
    for at in np.flatnonzero(outcomes["missed_before"] >= 1).tolist():
        short = roughly(outcomes["missed_before"][at])
        found[at].demand.append(f"About {short} will go unserved before the delivery.")
    raised = (outcomes["free_order"] < outcomes["promised_order"]) & (outcomes["best_order"] > 0)
    for at in np.flatnonzero(raised).tolist():
        found[at].choice.append(_promise(goods, offers, at, outcomes[at]))
    return found


def _offer(goods: Goods, demand: ComingDemand, offers: Offers, at: int, running: Running) -> str:
    offer, days = running
    price, cost = offers.prices[at][days.start], offers.costs[at][days.start]
    sentence = f"It is on offer {days_named(offer.start, offer.end)} at {money(price)}"
    sentence += f", below its cost of {money(cost)}" if price < cost else ""
    lift = assumed_lift(offer, goods.numbers["price"][at])[0]
    if goods.items[at].forecast or goods.defaults.forecast:
        return f"{sentence}, which its own forecast is taken to allow for."
    if offer.uplift is not None:
        return f"{sentence}, with {units(lift)} times the usual demand, as given."
    if demand.from_history[at]:
        return f"{sentence}."
    return (
        f"{sentence}. With no sales to go by, that is taken to bring {lift:.2f} times the usual "
        "demand."
    )


def _promise(goods: Goods, offers: Offers, at: int, outcome: Record) -> str:
    item, row = goods.numbers[at], offers.table.rows[offers.table.of[at]]
    on_offer = row["min_fill_rate"][outcome["arrival"] : outcome["next_arrival"]].max(initial=0)
    kept = (
        f"serving {on_offer:.0%} of the offer's demand" * bool(on_offer),
        f"serving {item['min_fill_rate']:.0%} of demand" * bool(item["min_fill_rate"] > on_offer),
        f"keeping {units(item['min_display'])} on show" * bool(item["min_display"]),
    )
    cost = money(outcome["promise_cost"] * goods.money_scale[at])
    return (
        f"For profit alone the order would be {units(outcome['free_order'])}: "
        f"{' and '.join(filter(None, kept))} costs {cost}."
    )
