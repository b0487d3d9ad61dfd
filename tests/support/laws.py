"""The ten laws that every order obeys, on seeded random departments.

Each law takes a request and gives what breaks it, in words. The two that play shops give errors,
which mean something only when they are pooled: see `pooled`.
"""

import csv
import io
import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from datetime import date, timedelta

import numpy as np

from app import cli
from solver import Limits, NoPlanError, order
from tests.support.stockroom import WEEKDAYS, Room, play

MONEY = ("price", "unit_cost", "discount_price", "order_cost", "holding_cost")
EFFECTS = ("current_facings", "units_per_facing", "decay_rate")


def department(seed, count):
    """Lives of 1 to 365 days, sales of 0.05 to 500, cases of 1 to 100, and a shop's closures."""
    random = np.random.default_rng([seed, 23])
    today = date(2026, 3, 2) + timedelta(int(random.integers(7)))

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def sometimes(chance, **fields):
        return fields if random.random() < chance else {}

    def item(number):
        sales, life, cost = spread(0.05, 500), round(spread(1, 365)), random.uniform(0.8, 1.6)
        case = round(spread(1, 100)) if random.random() < 0.7 else 1
        lead = int(random.choice([0, 1, 2, 3, 7, 28], p=[0.1, 0.55, 0.15, 0.1, 0.08, 0.02]))
        lots = [
            {"quantity": int(random.poisson(sales)), "days_left": int(random.integers(1, life + 1))}
            for _ in range(random.integers(4))
        ]
        due = today + timedelta(int(random.integers(max(lead, 1))))
        days = random.choice(WEEKDAYS[:6], random.integers(1, 6), replace=False).tolist()
        return {
            "id": f"item-{number}",
            "price": 2.0,
            "unit_cost": round(cost, 2),
            "shelf_life": life,
            "daily_sales": round(sales, 3),
            "case_size": case,
            "lead_time": lead,
            "stock": lots,
            **sometimes(0.3, on_order=[{"quantity": case * math.ceil(sales / case), "date": due}]),
            **sometimes(0.35, delivery_days=days),
            **sometimes(0.4, discount_price=round(random.uniform(0.3, 1.5), 2)),
            **sometimes(0.25, order_cost=round(spread(0.1, 10), 2)),
            **sometimes(0.3, holding_cost=round(spread(0.001, 0.03), 4)),
            **sometimes(0.3, demand_cv=round(random.uniform(0, 0.8), 2)),
            **sometimes(0.3, freshest_share=float(random.choice([0, 0.2, 0.7, 1]))),
            **sometimes(0.15, min_fill_rate=round(random.uniform(0.7, 0.99), 2)),
            **sometimes(0.1, min_order=case * int(random.integers(2, 4))),
            **sometimes(0.15, sold_by="weight", unit="kg"),
            **sometimes(0.1, current_facings=2, units_per_facing=math.ceil(sales / 2)),
            **sometimes(0.1, decay_rate=round(0.5 / life, 4)),
        }

    first = int(random.integers(1, 15))
    closed = [today + timedelta(first + n) for n in range(random.choice([0, 0, 1, 3, 7]))]
    closed += ["sun"] * (random.random() < 0.4)
    return {"items": [item(n) for n in range(count)], "date": today, "closed_days": closed}


def changed(request, change=lambda item: {}, without=()):
    items = [item | change(item) for item in request["items"]]
    return request | {"items": [{k: v for k, v in e.items() if k not in without} for e in items]}


def lines_of(request):
    return order(request).items


def about(item, amount):
    """One case, or 3%."""
    return max(item.get("case_size", 0), 0.03 * amount) * (1 + 1e-9)


def _open_days(request, first, count):
    days = (first + timedelta(n) for n in range(count))
    closed = request["closed_days"]
    return sum(day not in closed and WEEKDAYS[day.weekday()] not in closed for day in days)


def units_add_up(request):
    """1. The profit shows how many were sold, and those are no more than the life's demand."""
    request = changed(request, without=("holding_cost", "decay_rate"))
    for item, line in zip(request["items"], lines_of(request), strict=True):
        amount, lost = line.order_quantity, line.expected_markdown + line.expected_waste
        takings = line.expected_profit + amount * item["unit_cost"]
        takings += item.get("order_cost", 0) * (amount > 0)
        takings -= line.expected_markdown * min(item.get("discount_price", 0), item["unit_cost"])
        sold = takings / item["price"]
        demand = item["daily_sales"] * _open_days(request, line.delivery_date, item["shelf_life"])
        if abs(sold + lost - amount) > 1e-4 * amount or min(sold, lost) < -1e-4 * amount:
            yield item, f"{sold} sold and {lost} lost, of {amount}"
        if sold > 1.03 * demand + 0.02:
            yield item, f"{sold} sold, for a demand of {demand}"


def no_weeks_of_stock(request):
    """3."""
    without = ("order_cost", "delivery_days", "min_fill_rate", *EFFECTS)
    request = changed(request, without=without) | {"closed_days": []}
    for item, line in zip(request["items"], lines_of(request), strict=True):
        smallest = item.get("min_order", item["case_size"])
        most = max(smallest, 14 * item["daily_sales"])
        if line.order_quantity > most + about(item, most):
            yield item, f"orders {line.order_quantity}"


def a_fill_rate_never_lowers(request):
    """4."""
    rates = (0, 0.8, 0.95, 0.99)
    sheets = [lines_of(changed(request, lambda _, r=r: {"min_fill_rate": r})) for r in rates]
    for item, *lines in zip(request["items"], *sheets, strict=True):
        if (amounts := [line.order_quantity for line in lines]) != sorted(amounts):
            yield item, f"orders {amounts}"


def more_stock_orders_less(request, oldest_first=True):
    """5. By one unit and by a day's sales: in a fresh lot, on its way, and in a bare count.

    An order may be a small part of what its days need, so the 3% are of the larger of the two.
    Where shoppers take the newest, the exact optimum itself jumps: see test_optimum.py.
    """
    request = changed(request, lambda _: {"freshest_share": 0} if oldest_first else {})
    request = changed(request, without=("order_cost", "min_order", "min_fill_rate", *EFFECTS))

    def fresh(item, more):
        return {"stock": [*item["stock"], {"quantity": more, "days_left": item["shelf_life"]}]}

    def due(item, more):
        day = request["date"] + timedelta(max(item["lead_time"] - 1, 0))
        return {"on_order": [*item.get("on_order", ()), {"quantity": more, "date": day}]}

    def counted(item, more):
        return {"stock": sum(lot["quantity"] for lot in item["stock"]) + more}

    steps = (lambda _: 0, lambda _: 1, lambda item: 1 + math.ceil(item["daily_sales"]))
    for add in (fresh, due, counted):
        sheets = [lines_of(changed(request, lambda e, a=add, s=s: a(e, s(e)))) for s in steps]
        for item, *lines in zip(request["items"], *sheets, strict=True):
            now, one_more, much_more = (line.order_quantity for line in lines)
            leeway = about(item, max(now, lines[0].demand))
            if max(one_more, much_more) > now + leeway or one_more < now - 1 - leeway:
                yield item, f"{add.__name__}: orders {now}, {one_more} and {much_more}"


def a_later_closure_changes_nothing(request):
    """6. The shop closes for three days, once all that it has and orders today has expired."""
    request = changed(request, lambda item: {"stock": _count(item)}, without=("order_cost",))
    groups = {}
    for item, line in zip(request["items"], lines_of(request), strict=True):
        end = max(
            line.delivery_date + timedelta(item["shelf_life"]), line.covers_until + timedelta(2)
        )
        groups.setdefault(end, []).append((item, line))
    for end, pairs in groups.items():
        closed = [*request["closed_days"], *(end + timedelta(n) for n in range(3))]
        after = lines_of(request | {"items": [item for item, _ in pairs], "closed_days": closed})
        for (item, line), other in zip(pairs, after, strict=True):
            for field in ("order_quantity", "markdown_quantity"):
                one, two = getattr(line, field), getattr(other, field)
                if abs(one - two) > about(item, one):
                    yield item, f"{field} goes from {one} to {two}"


def _count(item):
    return sum(lot["quantity"] for lot in item["stock"])


def currency_and_unit_change_nothing(request):
    """7."""
    dearer = changed(request, lambda item: {k: item[k] * 137 for k in MONEY if k in item})
    for item, one, two in zip(request["items"], lines_of(request), lines_of(dearer), strict=True):
        same = (one.order_quantity, one.expected_waste) == (two.order_quantity, two.expected_waste)
        if not same or abs(137 * one.expected_profit - two.expected_profit) > 1e-4 * abs(
            two.expected_profit
        ):
            yield item, f"orders {one.order_quantity}, and {two.order_quantity} in another currency"
    kilos, grams = (lines_of(_weighed(request, scale)) for scale in (1, 1000))
    for item, one, two in zip(request["items"], kilos, grams, strict=True):
        if abs(one.order_quantity - two.order_quantity / 1000) > about(item, one.order_quantity):
            yield item, f"orders {one.order_quantity} kg, but {two.order_quantity} g"


def _weighed(request, scale):
    """With eight weeks of sales, to the gram."""
    random, items = np.random.default_rng(7), request["items"]
    grams = [np.ceil(1000 * random.gamma(6, e["daily_sales"] / 6, 56)) for e in items]
    history = {
        "date": [request["date"] - timedelta(56 - day) for day in range(56)] * len(items),
        "id": [item["id"] for item in items for _ in range(56)],
        "quantity": (np.concatenate(grams) / (1000 / scale)).tolist(),
    }

    def scaled(item):
        money = {k: item[k] / scale for k in MONEY if k in item and k != "order_cost"}
        amounts = {k: item[k] * scale for k in ("case_size", "min_order") if k in item}
        return money | amounts | {"sold_by": "weight", "stock": _count(item) * scale}

    without = ("daily_sales", "on_order", "unit", "demand_cv", *EFFECTS)
    return changed(request, scaled, without) | {"history": history}


def every_way_in_agrees(request, client, folder):
    """9. The library, JSON, files and the command."""
    request = changed(request, lambda item: {"stock": _count(item)}, without=("on_order",))
    table, names = io.StringIO(), list(dict.fromkeys(k for e in request["items"] for k in e))
    writer = csv.DictWriter(table, names)
    writer.writeheader()
    for item in request["items"]:
        writer.writerow(item | {"delivery_days": " ".join(item.get("delivery_days", ()))})
    (folder / "items.csv").write_text(table.getvalue())
    options = {"date": str(request["date"])}
    if request["closed_days"]:
        options["closed_days"] = ",".join(map(str, request["closed_days"]))
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    cli.main(["order", str(folder / "items.csv"), *flags, "-o", str(folder / "order.json")])
    answers = {
        "JSON": client.post("/orders", content=json.dumps(request, default=str)).json(),
        "files": client.post("/orders", params=options, files={"items": table.getvalue()}).json(),
        "the command": json.loads((folder / "order.json").read_text()),
    }
    lines = lines_of(request)
    for way, answer in answers.items():
        for item, line, other in zip(request["items"], lines, answer["items"], strict=True):
            if (line.order_quantity, line.explanation) != (
                other["order_quantity"],
                other["explanation"],
            ):
                yield item, f"{way}: {other['explanation']}"


def numbers_are_finite(request):
    """10, its first half."""
    for item, line in zip(request["items"], lines_of(request), strict=True):
        try:
            json.dumps(asdict(line), allow_nan=False, default=str)
        except ValueError:
            yield item, str(line)


def figures_agree_with_the_order(request):
    """No law, but a line should not say that a case more or less would earn more."""
    for item, line in zip(request["items"], lines_of(request), strict=True):
        gain = -min(line.one_more_costs or 0, line.one_less_costs or 0)
        if "min_fill_rate" not in item and gain > 1e-3 * (1 + item["daily_sales"]):
            yield item, f"a case more or less would gain {gain}"


def longest_pause(request):
    """10, its second half: the most seconds of work between two looks at the time limit."""
    looks = []
    with suppress(NoPlanError):
        watch = {"time_limit": 3, "cancelled": lambda: looks.append(time.thread_time())}
        order(request, limits=Limits(threads=1), **watch)
    return max(np.diff(looks))


def _rooms(request, lines, shops, amount, seed):
    return [
        [Room(item, request["date"], [seed, at, shop], amount(line)) for shop in range(shops)]
        for at, (item, line) in enumerate(zip(request["items"], lines, strict=True))
    ]


def errors_of_play(request, shops, seed):
    """2. For each item and shop, what was played less what was stated, as a share of its size."""
    request = changed(request, without=EFFECTS)
    lines = lines_of(request)
    rooms = _rooms(request, lines, shops, lambda line: line.order_quantity, seed)
    until = {line.id: line.covers_until for line in lines}

    def goes_on(room, today):
        return room.watching() or today <= until[room.item["id"]]

    play(sum(rooms, []), goes_on, closed_days=request["closed_days"])  # noqa: RUF017
    for item, line, own in zip(request["items"], lines, rooms, strict=True):
        days = [day for day in own[0].wanted if line.delivery_date <= day <= line.covers_until]
        missed = np.array([sum(room.missed[day] for day in days) for room in own])
        errors = {"fill rate": ((1 - line.fill_rate) * line.demand - missed) / max(line.demand, 1)}
        if amount := line.order_quantity:
            profit = np.array([room.own_profit for room in own]) - line.expected_profit
            expired = np.array([room.own_expired for room in own])
            errors["profit"] = profit / (amount * item["price"])
            errors["waste"] = (expired - line.expected_waste - line.expected_markdown) / amount
        yield item, errors


def errors_of_choice_costs(request, shops, seed):
    """8. The same for an override: twice the order and a case, or else nothing.

    Both shops meet the same shoppers, until they are alike again or the order is long gone.
    """
    request = changed(request, without=("min_fill_rate", *EFFECTS))
    best = {line.id: line.order_quantity for line in lines_of(request)}

    def override(item):
        more = int(item["id"].split("-")[1]) % 2 or not best[item["id"]]
        return {"chosen_order": (2 * best[item["id"]] + item["case_size"]) * more}

    sheet = order(changed(request, override))
    assert math.isclose(sheet.totals.choice_costs, sum(e.choice_costs for e in sheet.items))
    ours = _rooms(request, sheet.items, shops, lambda line: line.best_quantity, seed)
    theirs = _rooms(request, sheet.items, shops, lambda line: line.order_quantity, seed)
    pairs = list(zip(sum(ours, []), sum(theirs, []), strict=True))  # noqa: RUF017
    twins = {id(room): pair for pair in pairs for room in pair}

    def goes_on(room, today):
        one, other = twins[id(room)]
        age = (today - room.start).days - room.item["lead_time"]
        watching = one.watching() or other.watching()
        room.after = 0 if watching else getattr(room, "after", 0) + 1
        return age < 8 or room.after < 14

    play([room for pair in pairs for room in pair], goes_on, closed_days=request["closed_days"])
    for item, line, a, b in zip(request["items"], sheet.items, ours, theirs, strict=True):
        lost = np.array([one.profit - other.profit for one, other in zip(a, b, strict=True)])
        size = abs(line.order_quantity - line.best_quantity) * item["price"]
        yield item, {"choice_costs": (lost - line.choice_costs) / size}


def pooled(results):
    """By figure and length of life: the mean error, its standard error, and whether it passes.

    It passes within three standard errors and 1%.
    """
    pools = {}
    for item, errors in results:
        life = item["shelf_life"]
        kind = "1 to 6" if life < 7 else "7 to 42" if life <= 42 else "43 to 365"
        for name, values in errors.items():
            pools.setdefault((name, kind), []).extend(values)
    found = {key: (np.mean(v), np.std(v) / math.sqrt(len(v))) for key, v in sorted(pools.items())}
    return {
        key: (mean, error, abs(mean) <= 3 * error + 0.01) for key, (mean, error) in found.items()
    }


EXACT: dict[int, Callable] = {
    1: units_add_up,
    3: no_weeks_of_stock,
    4: a_fill_rate_never_lowers,
    5: more_stock_orders_less,
    6: a_later_closure_changes_nothing,
    7: currency_and_unit_change_nothing,
    10: numbers_are_finite,
}
PLAYED: dict[int, Callable] = {2: errors_of_play, 8: errors_of_choice_costs}


def against_order_up_to(item, shops, days, seed):
    """Our profit a day less that of the best order-up-to rule, in each shop, and that rule's mean.

    The rule tops up to a level in whole cases, with a batch where orders cost money. It is chosen
    on other shoppers than those of the comparison. The first month is not counted.
    """
    start, rate, case = date(2026, 3, 2), item["daily_sales"], item["case_size"]
    lead = item.get("lead_time", 1)
    spread = math.sqrt((lead + 1) * (rate + (0.3 * rate) ** 2))

    def profits(policy, seed, count):
        rooms = [Room(item | {"stock": []}, start, [seed, shop]) for shop in range(count)]
        before = {}

        def goes_on(room, today):
            if (today - start).days == 30:
                before[id(room)] = room.profit
            return (today - start).days < 30 + days

        play(rooms, goes_on, *[policy] * bool(policy))
        return np.array([room.profit - before[id(room)] for room in rooms]) / days

    def rule(level, batch):
        def amount(room):
            short = level - room.position()
            return case * math.ceil((short + batch) / case) * (short > 0)

        return lambda rooms, today, _: [(amount(e), today + timedelta(lead)) for e in rooms]

    levels = {math.ceil((lead + 1) * rate + z * spread) for z in (-1, 0, 0.7, 1.4, 2.1, 3, 4.5)}
    batches = [rate * n for n in (2, 5, 10, 20, 40)] if item.get("order_cost") else [0]
    rules = [rule(level, batch) for level in sorted(levels) for batch in batches]
    best = profits(max(rules, key=lambda each: profits(each, seed + 1, 4).mean()), seed, shops)
    return profits(None, seed, shops) - best, best.mean()
