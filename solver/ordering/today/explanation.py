"""One line of the order sheet in a manager's words."""

from datetime import date

from solver.ordering.today.background import Background
from solver.ordering.today.words import chance, day_name, days_named, money, roughly, units
from solver.schema.order_sheet import OrderLine


def explanation_of(line: OrderLine, today: date, background: Background) -> str:
    """For a line with an order."""
    assert line.delivery_date and line.covers_until and line.order_by  # noqa: PT018
    deadline = day_name(line.order_by) if line.order_by > today else ""
    sentences = [
        _order(line, day_name(line.delivery_date), deadline),
        *background.stock,
        f"About {roughly(line.stock_at_delivery or 0)} will be in stock by then, for a demand of "
        f"about {roughly(line.demand or 0)} {days_named(line.delivery_date, line.covers_until)}.",
        *background.demand,
        f"The chance of selling out is {chance(line.sell_out_chance or 0)}.",
        _lasting(line),
        _result(line) if line.order_quantity else "",
        *background.choice,
        _alternatives(line) if line.own_quantity == line.best_quantity else "",
        _waste(line),
    ]
    return " ".join(filter(None, sentences))


def _waste(line: OrderLine) -> str:
    if not line.markdowns or line.markdowns[0].price:
        return ""
    return (
        f"About {units(line.markdown_quantity or 0)} of today's stock will expire, and it has no "
        "marked-down price."
    )


def _order(line: OrderLine, delivery: str, deadline: str) -> str:
    if not line.order_quantity:
        return f"Order nothing for {delivery}" + (
            f"; check again on {deadline}." if deadline else "."
        )
    amount = units(line.order_quantity)
    if line.cases is not None and line.cases != line.order_quantity:
        amount = f"{units(line.cases)} {'case' if line.cases == 1 else 'cases'} ({amount})"
    return f"Order {amount} for {delivery}" + (
        f"; it can wait until {deadline}." if deadline else "."
    )


def _lasting(line: OrderLine) -> str:
    """An order for more than its own days would look like a mistake."""
    rate, order = sum(line.forecast) / 7, line.order_quantity or 0
    if rate <= 0 or order < 2 * max(line.demand or 0, rate):
        return ""
    return f"The order is about {order / rate:,.0f} days' sales."


def _result(line: OrderLine) -> str:
    profit, waste = line.expected_profit or 0, roughly(line.expected_waste or 0)
    count = roughly(line.expected_markdown or 0)
    marked = f"{count} marked down and " if count != "0" else ""
    verb = "earn" if profit >= 0 else "lose"
    return f"It should {verb} {money(abs(profit))}, with {marked}{waste} wasted."


def _alternatives(line: OrderLine) -> str:
    if line.choice_costs is not None and line.best_quantity != line.order_quantity:
        best = units(line.best_quantity or 0)
        return f"The best order, {best}, would earn {_change(-line.choice_costs)}."
    case = "" if line.cases is None or line.order_quantity in (line.cases, 0) else " case"
    more, less = line.one_more_costs, line.one_less_costs
    if less is None:
        which = f"One{case} more" if line.order_quantity else "The smallest order"
        return "" if more is None else f"{which} would earn {_change(more)}."
    if more is None:
        return f"One{case} fewer would earn {_change(less)}."
    return f"One{case} more would earn {_change(more)}, and one fewer {_change(less)}."


def _change(cost: float) -> str:
    if round(cost, 2) == 0:
        return "the same"
    return f"{money(abs(cost))} {'less' if cost > 0 else 'more'}"
