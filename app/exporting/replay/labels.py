"""The ordering rules in a simulation or a backtest, under the names that people read."""

from solver import Backtest, Simulation
from solver.internal import Played, Replayed, counted, listed, money


def replayed_rules(result: Backtest) -> dict[str, Replayed]:
    """freshshelf comes first."""
    rules = {
        "freshshelf": result.freshshelf,
        "Par level": result.par_level,
        "Standing plan": result.standing,
    }
    return rules | ({"The store's orders": result.store} if result.store else {})


def par_in_words(result: Backtest) -> str:
    """'1.2 times the recent sales'."""
    extra = f", and {counted(result.par_extra_days, 'day')} more where an order costs money"
    waits = f", skipping any order below {result.par_skip_below:.0%} of a supplier's minimum"
    return (
        f"{result.par_factor:g} times the {result.par_basis} sales"
        + extra * bool(result.par_extra_days)
        + waits * bool(result.par_skip_below)
    )


def gain_in_words(result: Backtest) -> list[str]:
    """One sentence on where the difference to the par level comes from, or none."""
    causes = ("sales", "waste", "order_costs", "holding_costs") if result.gain else ()
    amounts = {name.replace("_", " "): round(getattr(result.gain, name), 2) for name in causes}
    parts = [f"{'+' * (x > 0)}{money(x)} in {name}" for name, x in amounts.items() if x]
    return [f"Against the par level, a day's profit changes by {listed(parts)}."] if parts else []


def simulated_rules(result: Simulation) -> dict[str, Played]:
    """The plan's facings come first."""
    ways = {"Plan, standing order": result.standing, "Plan, ordered daily": result.daily}
    if today := result.current:
        ways["Today's facings, standing order"] = today.standing
        ways["Today's facings, ordered daily"] = today.daily
    return ways
