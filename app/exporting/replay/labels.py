"""The ordering rules in a simulation or a backtest, under the names that people read."""

from solver import Backtest, Simulation
from solver.internal import Played, Replayed


def replayed_rules(result: Backtest) -> dict[str, Replayed]:
    """freshshelf comes first."""
    rules = {
        "freshshelf": result.freshshelf,
        "Par level": result.par_level,
        "Standing plan": result.standing,
    }
    return rules | ({"The store's orders": result.store} if result.store else {})


def simulated_rules(result: Simulation) -> dict[str, Played]:
    """The plan's facings come first."""
    ways = {"Plan, standing order": result.standing, "Plan, ordered daily": result.daily}
    if today := result.current:
        ways["Today's facings, standing order"] = today.standing
        ways["Today's facings, ordered daily"] = today.daily
    return ways
