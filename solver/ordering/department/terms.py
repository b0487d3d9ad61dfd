"""Puts what is known of the items into the form that the kernels read."""

import numpy as np

from solver.demand.trading import WEEK
from solver.ordering.day.terms import TERMS, TIE_COST
from solver.ordering.department.deliveries import intervals_of
from solver.ordering.department.demand import ComingDemand
from solver.ordering.department.effects import Effects
from solver.ordering.department.goods import Goods
from solver.runtime.arrays import Flags, Records


def is_loose(goods: Goods) -> Flags:
    """Sold by weight, and not in cases."""
    weighed = np.array([each == "weight" for each in goods.column("sold_by")])
    return np.asarray(weighed & np.isnan(goods.numbers["case_size"]))


def terms_of(goods: Goods, demand: ComingDemand, effects: Effects) -> Records:
    """A record of `TERMS` for each item."""
    numbers, terms, scale = goods.numbers, np.zeros(len(goods.ids), TERMS), goods.money_scale
    for field, money in (
        ("margin", numbers["price"] - numbers["unit_cost"]),
        ("expiry_loss", goods.expiry_loss),
        ("holding_cost", numbers["holding_cost"]),
        ("order_cost", numbers["order_cost"]),
    ):
        # Rounded, or the last bit of a change of currency could tip a tie.
        terms[field] = np.clip(money / scale, -1e9, 1e9).round(10)
    # Within a short life, expiry settles ties by itself.
    terms["night_cost"] = np.maximum(terms["holding_cost"], TIE_COST * (goods.life > WEEK))
    terms["ends"] = demand.ends
    # Loose goods are ordered to about two digits of a day's demand.
    usual = np.maximum(demand.usual_week.max(axis=1), 0.05)
    loose, case = is_loose(goods), np.nan_to_num(numbers["case_size"], nan=1.0)
    step = terms["step"] = terms["grain"] = np.where(
        loose, 10 ** np.floor(np.log10(usual / 20)), case
    )
    terms["case"] = np.maximum(np.rint(case / step), 1)
    terms["fewest"] = np.maximum(np.ceil(numbers["min_order"] / step * (1 - 1e-12)), 1)
    terms["most"] = np.minimum(np.floor(numbers["max_order"] / step * (1 + 1e-12)), 1e18)
    for field in ("min_fill_rate", "min_display", "freshest_share", "lead_time"):
        terms[field] = numbers[field]
    terms["noise"], terms["day_cv"], terms["whole"] = demand.noise, demand.day_cv, demand.whole
    terms["decay"], terms["display"] = effects.decay, effects.display
    terms["elasticity"], terms["life"] = np.minimum(effects.elasticity, 0.99), goods.life
    empty = np.where(demand.whole, 0.5, 1e-12) / np.maximum(effects.display, 1)
    terms["bare_level"] = empty ** (1 - terms["elasticity"])
    terms["period"] = np.where((intervals := intervals_of(goods)) > 0, intervals, WEEK)
    return terms
