"""The way in: from a problem and its plan to what they earn on random days."""

import math
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, model_validator

from solver.demand.trading import WEEK
from solver.evaluation.proposal import ItemDecision
from solver.ordering.day.terms import DAYS
from solver.ordering.department.deliveries import calendars_of
from solver.ordering.department.demand import steady_demand, weekday_factors
from solver.ordering.department.effects import Effects
from solver.ordering.department.goods import Goods, assumptions_of, goods_of
from solver.ordering.department.orders import OrderBudget
from solver.ordering.department.tally import Tally, empty_tally, profits_of, summary_of
from solver.ordering.department.terms import terms_of
from solver.ordering.simulation.daily import LONGEST_RUN_IN, play_daily
from solver.ordering.simulation.layouts import Chosen, planned, todays
from solver.ordering.simulation.standing import play_standing
from solver.runtime.arrays import Floats
from solver.runtime.budget import Budget
from solver.runtime.errors import Fault, LimitError, ProblemError
from solver.runtime.oversight import claim_memory
from solver.runtime.threads import CORES, fill_shared
from solver.schema.fields import Input, about, whole
from solver.schema.limits import Limits
from solver.schema.orders import Seed, WeekdayPattern, pattern_faults
from solver.schema.plan import Plan
from solver.schema.problem import Problem, catalogue_for
from solver.schema.simulation import Layout, Played, Simulation
from solver.schema.validation import validated
from solver.table.refills import refills_of

_MONDAY = 1
_USUAL_ITEM_DAYS = 10_000


def _items_of(plan: object) -> object:
    if isinstance(plan, Plan):
        return plan.items
    return plan.get("items", plan) if isinstance(plan, Mapping) else plan


class SimulationRequest(Input):
    """A problem, and perhaps a plan for it."""

    problem: Problem = about("Its items may have the fields of an order, such as `demand_cv`.")
    plan: Annotated[list[ItemDecision], BeforeValidator(_items_of)] | None = about(
        "As for `POST /evaluate`, or a whole plan. By default the problem's own.", default=None
    )
    days: Annotated[int, whole(1, 36_400)] | None = about(
        "Rounded up to two or more whole weeks. By default a year, and less beyond 27 items.",
        "days",
        default=None,
    )
    seed: Seed = about("Seeds the shoppers.", "none", default=0)
    weekday_pattern: WeekdayPattern | None = about(
        "Seven factors from Monday; only their ratios count. By default all days are alike.",
        default=None,
    )

    @model_validator(mode="after")
    def _check(self) -> "SimulationRequest":
        if faults := pattern_faults(self.weekday_pattern):
            raise ProblemError(faults)
        return self


def simulate(
    request: SimulationRequest | Mapping[str, Any],
    *,
    limits: Limits | None = None,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Simulation:
    """What a plan earns with real shoppers, followed to the letter and ordered daily.

    Args:
        request: A problem, and perhaps a plan for it, the days to play and a seed.
        limits: The largest work that is taken on. By default those of `Limits()`.
        time_limit: Seconds after which the work ends. By default there is none.
        cancelled: Asked every few milliseconds whether to stop.

    Returns:
        Profit, fill rate and waste for both ways of ordering, in all and by item.

    Raises:
        ProblemError: The request or its plan is not valid, or is past a limit (`LimitError`).
        NoPlanError: The time limit or a cancel came first.
    """
    asked, limits = validated(SimulationRequest, request), limits or Limits()
    problem, budget = asked.problem, OrderBudget(time_limit or math.inf, cancelled)
    days = days_to_simulate(asked, limits)
    plan, warnings = planned(problem, asked.plan, limits, cancelled)
    goods = goods_of(problem.items, problem.defaults)
    world = _World(asked, goods, days, limits.threads or CORES, budget)
    played, today = world.play(plan), todays(problem, limits)
    result = world.layout(plan, played)
    everyone = np.ones(len(goods.ids), np.bool_)
    return Simulation(
        stated_profit=result.stated_profit,
        standing=result.standing,
        daily=result.daily,
        current=world.layout(today, world.play(today, (plan, played))) if today else None,
        days=days,
        seed=asked.seed,
        warnings=warnings,
        assumptions=assumptions_of(goods, everyone, everyone),
    )


def days_to_simulate(asked: SimulationRequest, limits: Limits) -> int:
    """Raises `LimitError`."""
    items = len(asked.problem.items)
    usual = min(max(_USUAL_ITEM_DAYS // (items * WEEK), 4), 52)
    days = WEEK * (max(-(-asked.days // WEEK), 2) if asked.days else usual)
    if items * days > limits.simulated_days:
        message = (
            f"{items:,} items on {days:,} days are {items * days:,} item-days; the limit is "
            f"{limits.simulated_days:,}. Ask for fewer days, or split the problem."
        )
        raise LimitError([Fault("limit", "days", message)])
    claim_memory("simulation", items * (300 * days + 15_000))
    return days


_Tallies = tuple[Tally, Tally]


@dataclass(frozen=True)
class _World:
    asked: SimulationRequest
    goods: Goods
    days: int
    threads: int
    budget: Budget

    def play(self, chosen: Chosen, earlier: tuple[Chosen, _Tallies] | None = None) -> _Tallies:
        """Standing and daily. An item that stands as it did `earlier` has the same days."""
        goods, days, seed = self.goods, self.days, self.asked.seed
        records, count = catalogue_for(self.asked.problem).records, len(goods.ids)
        elasticity, pattern = records["space_elasticity"], self.asked.weekday_pattern
        rate = records["demand_scale"] * chosen.demand_factor * chosen.facings**elasticity
        weeks = np.outer(rate, _week_of(pattern))
        display = chosen.facings * records["units_per_facing"] * (elasticity > 0)
        effects = Effects(records["decay_rate"], elasticity, display, np.ones(count))
        terms = terms_of(goods, steady_demand(goods, weeks), effects)
        always = np.ones(LONGEST_RUN_IN + days + 2 * DAYS, np.bool_)
        calendars = calendars_of(goods, _MONDAY, always, np.zeros(count, np.int64))
        standing, daily = empty_tally(count, days), empty_tally(count, days)
        stocked = np.flatnonzero(chosen.order > 0)

        def fill(begin: int, end: int) -> int:
            for at in stocked[begin : min(begin + 1, end)].tolist():
                # By its id, so that an item meets the same days wherever it is in the request.
                entropy = [seed, zlib.crc32(goods.ids[at].encode(errors="replace"))]
                random, own = np.random.default_rng(entropy), terms[at : at + 1]
                cycle = chosen.order[at], chosen.cycle[at]
                _keep(standing, at, play_standing(own, weeks[at], *cycle, days, random))
                if earlier and _stands_alike(chosen, earlier[0], at):
                    _keep(daily, at, Tally(*(table[at] for table in earlier[1][1])))
                    continue
                random = np.random.default_rng(entropy)
                calendar = calendars.rows[calendars.of[at]]
                arguments = own, weeks[at], calendar, days, seed, random, self.budget
                _keep(daily, at, play_daily(*arguments))
            return min(begin + 1, end)

        fill_shared(fill, stocked, self.threads, self.budget, smallest_block=1)
        return standing, daily

    def layout(self, chosen: Chosen, tallies: _Tallies) -> Layout:
        """The figures, less the costs of the shelf, refills and changes."""
        problem = self.asked.problem
        items = catalogue_for(problem).records
        stocked = (
            np.arange(len(items)),
            chosen.facings.astype(np.int64),
            chosen.demand_factor.copy(),
        )
        upkeep = problem.shelf_cost * chosen.facings * items["facing_width"]
        upkeep += items["refill_cost"] * refills_of(items, *stocked)
        open_days = (
            self.days * (chosen.order > 0) * (_week_of(self.asked.weekday_pattern) > 0).mean()
        )

        def played(tally: Tally) -> Played:
            profits = profits_of(self.goods, tally) - upkeep[:, None]
            summary = summary_of(self.goods, tally, profits, open_days, chosen.change_cost)
            return Played(**summary.overall, items=summary.items)

        standing, daily = map(played, tallies)
        return Layout(stated_profit=chosen.stated_profit, standing=standing, daily=daily)


def _week_of(pattern: tuple[float, ...] | None) -> Floats:
    """A plan's demand is that of a calendar day, so here the mean is over closed days too."""
    factors = weekday_factors(pattern or (1.0,) * WEEK)
    return np.asarray(factors / factors.mean())


def _stands_alike(one: Chosen, other: Chosen, at: int) -> bool:
    same = one.facings[at] == other.facings[at] and one.demand_factor[at] == other.demand_factor[at]
    return bool(same and other.order[at] > 0)


def _keep(tally: Tally, at: int, own: Tally) -> None:
    for table, row in zip(tally, own, strict=True):
        table[at] = row
