"""The few lines that need a look, and why."""

from collections.abc import Iterator

import numpy as np

from solver.ordering.department.goods import Goods
from solver.ordering.department.orders import Department
from solver.ordering.today.ledger import Ledger
from solver.ordering.today.words import roughly, units
from solver.runtime.arrays import Flags, Floats, Records
from solver.schema.order_sheet import Flag

_FAR = 2.5
"""An order is far from the usual at this many times it, or this many times less."""


def flags_of(
    goods: Goods, department: Department, outcomes: Records, ledger: Ledger
) -> Iterator[tuple[int, Flag]]:
    """Each flag with its item's place, the gravest kinds first."""
    terms, order = department.terms, outcomes["order"]
    chosen = np.array(goods.column("chosen_order"), dtype=np.float64)
    smallest, sells = terms["fewest"] * terms["step"], outcomes["smallest_sells"]
    demand = outcomes["sold"] + outcomes["missed"]
    fill = outcomes["sold"] / np.maximum(demand, 1e-300)
    days = np.arange(department.mean.shape[1]) - outcomes["arrival"][:, None]
    gap = outcomes["next_arrival"] - outcomes["arrival"]
    served = (days >= 0) & (days < gap[:, None])
    bare = (served & (days >= terms["life"][:, None]) & (department.mean > 0)).sum(axis=1)
    no_margin, no_fit = terms["margin"] <= 0, terms["fewest"] > terms["most"]
    wasteful = terms["margin"] * sells < terms["expiry_loss"] * (smallest - sells)
    wasteful &= ~no_margin & ~no_fit & (sells > 0)
    never = (outcomes["usual_share"] < 0.02) & (order == 0) & (fill < 0.5) & (demand > 0)
    capped = (order == terms["most"] * terms["step"]) & (outcomes["sell_out_chance"] > 0.5)
    usual = _usual_order(department, outcomes, ledger, served)
    high = order > _FAR * usual + smallest
    # A small order is nothing unusual, unless a glut or a collapse of demand is behind it.
    glut = outcomes["stock_at_arrival"] > _FAR * demand + 2 * smallest
    low = (order < usual / _FAR - smallest) & (outcomes["usual_share"] > 0.9)
    low &= glut | (_FAR * demand < ledger.daily_sales * np.minimum(gap, terms["life"]))
    # A supplier's terms, or the item's own dates, explain an odd order by themselves.
    explained = (order != outcomes["best_order"]) & np.isnan(chosen) | (
        outcomes["life_demand"] == 0
    )
    explained |= terms["ends"] <= outcomes["next_arrival"]
    nothing = (department.lots.sum(axis=1) + department.due[:, 0] == 0) & (
        department.mean[:, 0] > 0
    )
    nothing &= ~np.array([isinstance(e, float) and e < 0 for e in goods.column("stock")])
    cases = np.nan_to_num(chosen) / terms["step"]
    shown = outcomes["stock_at_arrival"] + order
    checks: list[tuple[str, Flags, str]] = [
        ("price_below_cost", no_margin, "It sells for no more than it costs. Check its price."),
        ("no_order_fits", no_fit, "No whole number of cases lies from min_order to max_order."),
        (
            "case_too_large",
            wasteful,
            "The smallest order, {smallest}, loses money: only about {sells} would sell in its "
            "life. Ask for a smaller case, or drop the item.",
        ),
        (
            "order_does_not_pay",
            never & ~(wasteful | no_margin | no_fit | explained),
            "No order of it earns its costs, so it will be missing. To stock it anyway, set "
            "min_fill_rate.",
        ),
        (
            "bare_shelf",
            bare > 0,
            "The shelf will be bare on {bare} of the {gap} days until the next delivery, since it "
            "keeps for only {life}. Ask for more delivery days.",
        ),
        (
            "fill_rate_missed",
            (fill < terms["min_fill_rate"] - 1e-6) & (demand > 0),
            "It will serve {fill:.0%} of demand, which is below its min_fill_rate.",
        ),
        (
            "fill_rate_missed",
            (outcomes["offer_shortfall"] > 0) & (fill >= terms["min_fill_rate"] - 1e-6),
            "It will serve less of the offer's demand than its min_fill_rate.",
        ),
        (
            "display_missed",
            (shown < terms["min_display"] * (1 - 1e-6)) & (demand > 0),
            "It will have less than its min_display on show.",
        ),
        (
            "broken_case",
            (np.abs(cases - np.rint(cases)) > 1e-6) & (goods.numbers["case_size"] > 0),
            "Your own order is not a whole number of cases.",
        ),
        ("max_order", capped, "It will probably sell out, since max_order allows no more."),
        (
            "unusual_order",
            (high | low) & ~(no_margin | no_fit | explained),
            "The order is far from the usual {usual}. Check its count and its forecast.",
        ),
        (
            "empty_shelf",
            nothing & ((outcomes["arrival"] > 0) | (order == 0)),
            "It has nothing on the shelf, and nothing is due today.",
        ),
    ]
    for code, applies, message in checks:
        for at in np.flatnonzero(applies & (outcomes["arrival"] >= 0)).tolist():
            figures = {
                "smallest": units(smallest[at]),
                "sells": roughly(sells[at]),
                "usual": roughly(usual[at]),
                "bare": bare[at],
                "gap": gap[at],
                "life": goods.life[at],
                "fill": np.floor(100 * fill[at]) / 100,
            }
            yield at, Flag(code, message.format(**figures))


def _usual_order(
    department: Department, outcomes: Records, ledger: Ledger, served: Flags
) -> Floats:
    """The store's recent deliveries, or else its recent sales over the days to cover."""
    covered = ledger.daily_sales * (served & (department.mean > 0)).sum(axis=1)
    # With an order cost or a large case, an order usually lasts for several deliveries.
    covered /= np.maximum(outcomes["usual_share"], 0.05)
    usual = np.where(np.isnan(ledger.usual_delivery), covered, ledger.usual_delivery)
    return np.where(np.isnan(usual), outcomes["usual_order"], usual)
