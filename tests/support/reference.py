"""The model written a second time, from the paper's own formulas, and solved by enumeration.

It shares no code with the solver, and takes problems as plain JSON.
"""

import itertools
import math
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

DEFAULTS = {
    "discount_price": 0,
    "order_cost": 0,
    "holding_cost": 0,
    "space_elasticity": 0.17,
    "min_facings": 1,
    "max_facings": 12,
    "units_per_facing": 1,
    "case_size": 1,
    "min_order": 1,
    "max_order": math.inf,
    "delivery_interval": None,
    "current_facings": None,
    "current_shelf": None,
    "height": 0,
    "allowed_shelves": None,
    "delivery_days": None,
    "max_refills": math.inf,
    "refill_cost": 0,
}


def filled(item, defaults=None, shelves=()):
    item = DEFAULTS | (defaults or {}) | item
    item.setdefault("decay_rate", math.log(2) / item["shelf_life"])
    if item["delivery_days"] and not item["delivery_interval"]:
        item["delivery_interval"] = min(7 / len(set(item["delivery_days"])), item["shelf_life"])
    if "demand_scale" not in item:
        days = item["delivery_interval"] or 1
        exposure = (item["current_facings"] or 1) ** item["space_elasticity"]
        for shelf in shelves:
            if shelf["id"] is not None and shelf["id"] == item["current_shelf"]:
                exposure *= shelf.get("demand_factor", 1)
        item["demand_scale"] = item["daily_sales"] * days / (exposure * fresh(item, days))
    return item


def fresh(item, days):
    decay = item["decay_rate"]
    return -np.expm1(-decay * days) / decay if decay else days


def days(item, fresh_time):
    decay = item["decay_rate"]
    with np.errstate(all="ignore"):
        return -np.log1p(-decay * fresh_time) / decay if decay else fresh_time


def cycle(item, facings, order, surplus=None, length=None, factor=1):
    """Profit a day before rent, cycle length and surplus. Arrays broadcast."""
    beta, decay = item["space_elasticity"], item["decay_rate"]
    shown = facings * item["units_per_facing"]
    demand = item["demand_scale"] * factor * facings**beta
    g1 = (order - shown) / demand
    with np.errstate(all="ignore"):
        if length is None:
            tail = shown * (1 - (surplus / shown) ** (1 - beta)) / ((1 - beta) * demand)
            end = length = np.where(decay * (g1 + tail) < 1 - 1e-12, days(item, g1 + tail), np.inf)
        else:
            sold_out = g1 + shown / ((1 - beta) * demand)
            gt = fresh(item, length)
            rest = np.clip((sold_out - gt) * (1 - beta) * demand / shown, 0, 1)
            surplus = np.where(g1 >= gt, order - demand * gt, shown * rest ** (1 / (1 - beta)))
            end = np.where(sold_out < gt, days(item, sold_out), length)
            g1 = np.minimum(g1, gt)
        t1 = np.fmin(days(item, g1), length)
        sold_days = demand * ((t1 - g1) / decay if decay > 1e-7 else t1**2 / 2)
        held = order * t1 - sold_days + (shown + surplus) * (end - t1) / 2
        earned = (
            item["price"] * (order - surplus)
            + min(item["discount_price"], item["unit_cost"]) * surplus
            - item["unit_cost"] * order
            - item["order_cost"]
            - item["holding_cost"] * held
        )
        return earned / length, length, surplus


def best_profit(item, facings, factor=1):
    """Over every valid policy, before rent; None if there is none."""
    shown, life = facings * item["units_per_facing"], item["shelf_life"] * (1 + 1e-9)
    demand = item["demand_scale"] * factor * facings ** item["space_elasticity"]
    most = shown + demand * fresh(item, life) + item["min_order"] + 2 * item["case_size"]
    orders = np.arange(0, most, item["case_size"]).round(9)
    orders = orders[(orders >= max(shown, item["min_order"])) & (orders <= item["max_order"])]
    orders = orders[:, None]
    if interval := item["delivery_interval"]:
        lengths = interval * np.arange(1, int(life / interval) + 1)
        profits = cycle(item, facings, orders, length=lengths, factor=factor)[0]
    else:
        surplus = np.arange(shown + 1)
        profits, length, _ = cycle(item, facings, orders, surplus, factor=factor)
        profits = profits[(surplus < orders) & (length <= life)]
        if not profits.size and orders.size and orders[0] > shown:  # An oversized case.
            profits, _, left = cycle(item, facings, orders[0], None, item["shelf_life"], factor)
            profits = profits[orders[0] - left >= 1 - 1e-9]
    return float(profits.max()) if profits.size else None


def refills(item, facings, factor=1):
    demand = item["demand_scale"] * factor * facings ** item["space_elasticity"]
    return demand / (facings * item["units_per_facing"]) if facings else 0


def can_be_kept_full(item, facings, factor):
    """Within `max_refills`, or else the most facings that have any valid order."""
    more = range(facings + 1, item["max_facings"] + 1)
    return refills(item, facings, factor) <= item["max_refills"] * (1 + 1e-9) or all(
        best_profit(item, count, factor) is None for count in more
    )


def shelves_of(problem):
    return problem.get("shelves") or [{"id": None, "width": problem["shelf_width"]}]


def suits(item, shelf):
    allowed = item["allowed_shelves"]
    return item["height"] <= shelf.get("height", math.inf) and (
        allowed is None or shelf["id"] is None or shelf["id"] in allowed
    )


def is_change(item, facings, shelf):
    stands = shelf is not None and item["current_shelf"] and item["current_facings"] != 0
    moved = bool(stands) and (not facings or shelf != item["current_shelf"])
    return moved or item["current_facings"] not in (None, facings)


def written(width):
    return Fraction(str(width))


def options_of(problem):
    """For each item, its (shelf, exact width, changed, value) options."""
    table = []
    for given in problem["items"]:
        item, options = filled(given, problem.get("defaults"), shelves_of(problem)), []
        for (row, shelf), facings in itertools.product(
            enumerate(shelves_of(problem)), range(item["min_facings"], item["max_facings"] + 1)
        ):
            if (facings and not suits(item, shelf)) or (not facings and row):
                continue
            factor = shelf.get("demand_factor", 1)
            profit = best_profit(item, facings, factor) if facings else 0
            if profit is not None and can_be_kept_full(item, facings, factor):
                profit -= item["refill_cost"] * refills(item, facings, factor)
                changed = is_change(item, facings, shelf["id"])
                profit -= problem.get("shelf_cost", 0) * facings * item["facing_width"]
                profit -= problem.get("change_cost", 0) * changed
                options.append((row, facings * written(item["facing_width"]), changed, profit))
        table.append(options)
    return table


def brute_force(problem):
    """The optimum, or None if there is no plan: the best value for every use of the resources."""
    widths = [written(shelf["width"]) for shelf in shelves_of(problem)]
    most_changes = problem.get("max_changes")
    states = {((0,) * len(widths), 0): 0.0}
    for options in options_of(problem):
        reached = {}
        for ((used, changes), total), (row, width, changed, value) in itertools.product(
            states.items(), options
        ):
            changes += changed and most_changes is not None
            if used[row] + width <= widths[row] and changes <= (most_changes or 0):
                key = ((*used[:row], used[row] + width, *used[row + 1 :]), changes)
                reached[key] = max(reached.get(key, -math.inf), total + value)
        states = reached
    return max(states.values(), default=None)


def highs(problem):
    """The optimum of the full model by SciPy's HiGHS, or None if there is no plan."""
    table, shelves = options_of(problem), shelves_of(problem)
    columns = [(item, *option) for item, options in enumerate(table) for option in options]
    matrix = np.zeros((len(table) + len(shelves) + 1, len(columns)))
    for column, (item, row, width, changed, _) in enumerate(columns):
        matrix[[item, len(table) + row, -1], column] = 1, width * 1000, changed
    upper = [1] * len(table) + [float(written(shelf["width"]) * 1000) for shelf in shelves]
    upper.append(problem.get("max_changes", len(table)))
    lower = [1] * len(table) + [0] * (len(shelves) + 1)
    result = milp(
        [-column[-1] for column in columns],
        constraints=LinearConstraint(matrix, lower, upper),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return -result.fun if result.success else None


def assert_sound(problem, plan):
    """The plan keeps every rule, and its profit follows from its own decisions."""
    shelves = {shelf["id"]: shelf for shelf in shelves_of(problem)}
    used, changes, total = dict.fromkeys(shelves, 0), 0, 0.0
    for given, row in zip(problem["items"], plan.items, strict=True):
        item = filled(given, problem.get("defaults"), shelves_of(problem))
        assert row.id == str(item["id"])
        assert item["min_facings"] <= row.facings <= item["max_facings"]
        changes += is_change(item, row.facings, row.shelf or next(iter(shelves)))
        if row.facings == 0:
            assert (row.order_quantity, row.surplus, row.profit) == (0, 0, 0)
            assert row.drop_reason
            continue
        assert suits(item, shelves[row.shelf])
        used[row.shelf] += row.facings * written(item["facing_width"])
        factor = shelves[row.shelf].get("demand_factor", 1)
        assert can_be_kept_full(item, row.facings, factor)
        assert math.isclose(row.refills_per_day, refills(item, row.facings, factor))
        profit = _checked_profit(item, row, factor) - item["refill_cost"] * row.refills_per_day
        profit -= problem.get("shelf_cost", 0) * row.facings * item["facing_width"]
        assert math.isclose(row.profit, profit, rel_tol=1e-7, abs_tol=1e-7)
        total += profit
    assert all(used[name] <= written(shelf["width"]) for name, shelf in shelves.items())
    assert changes <= problem.get("max_changes", changes)
    total -= changes * problem.get("change_cost", 0)
    assert math.isclose(plan.profit, total, rel_tol=1e-7, abs_tol=1e-7)
    assert plan.upper_bound >= plan.profit
    assert (plan.status == "optimal") == (plan.gap <= 1e-9)


def _checked_profit(item, row, factor):
    order, shown = row.order_quantity, row.facings * item["units_per_facing"]
    assert written(order) % written(item["case_size"]) == 0
    assert max(shown, item["min_order"]) <= order <= item["max_order"]
    if interval := item["delivery_interval"]:
        assert math.isclose(row.cycle_length / interval, round(row.cycle_length / interval))
        profit, length, surplus = cycle(item, row.facings, order, None, row.cycle_length, factor)
    elif row.surplus > shown:
        assert order - item["case_size"] < max(shown, item["min_order"])
        profit, length, surplus = cycle(item, row.facings, order, None, item["shelf_life"], factor)
    else:
        assert row.surplus == int(row.surplus)
        assert row.surplus < order
        profit, length, surplus = cycle(item, row.facings, order, row.surplus, None, factor)
    assert 0 < length <= item["shelf_life"] * (1 + 2e-9)
    assert math.isclose(row.cycle_length, length, rel_tol=1e-7)
    assert math.isclose(row.surplus, surplus, rel_tol=1e-7, abs_tol=1e-7)
    return float(profit)
