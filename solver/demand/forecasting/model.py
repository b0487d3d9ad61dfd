"""Fits demand = level × weekday × price × shared shocks, and projects it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import ASSUMED_CV, Scatter, baseline_of, scatter_of
from solver.demand.forecasting.filtering import Series, followed
from solver.demand.forecasting.levels import bank_of, projected, weights_of
from solver.demand.forecasting.response import Lever, improved
from solver.demand.forecasting.shocks import Shocks, coming_shocks, shocks_of
from solver.demand.forecasting.tuning import T
from solver.demand.forecasting.weekdays import Pattern, pattern_of
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class Past:
    """What the model is fitted to. Tables are item by day, in whole weeks."""

    sales: Floats
    counted: Flags
    sold_out: Flags
    in_stock: Floats
    burst: Flags
    levers: list[Lever]
    category: Ints
    whole: Flags
    daily: bool
    """False for totals that were spread over days, which give a level and no more."""


class Demand(NamedTuple):
    """Item by coming day, then by item. Variances are relative to the squared mean."""

    mean: Floats
    level_variance: Floats
    day_variance: Floats
    noise: Floats


class Model:
    """The parts are fitted in turn, each to what the others leave."""

    def __init__(self, past: Past) -> None:
        self.past, self.levers = past, past.levers
        count = len(past.sales)
        self.bank = bank_of(
            (T["d0"], T["d1"], T["d2"]),
            (0.0, T["s1"], T["s2"]),
            T["fading"],
            np.array([T["lean_d"], T["lean_s"]]),
        )
        self.weights = np.tile(self.bank.prior, (count, 1))
        self.demand, self.hidden = past.sales, np.zeros_like(past.sales)
        self.ordinary = past.counted & ~past.burst
        self.pattern = Pattern(np.ones((count, WEEK)), np.ones(WEEK), np.zeros(count))
        self.shocks: list[tuple[Shocks, Ints]] = []
        self._renew_factor()
        for _ in range(3 if self.levers else 1):
            self._fit_factors()
        # What a sell-out hid depends on the fit, and the fit on it.
        for _ in range(3 if past.sold_out.any() else 1):
            self._fit_factors()
            self._follow()

    def coming(self, ahead: Ints, levers: list[Floats]) -> Demand:
        """`ahead` counts days from the table's last. `levers` has their values on those days."""
        mean, doubt, white = projected(
            self.result, self.bank, self.weights, self.scatter.unrest, ahead
        )
        mean = mean + T["revert"] * (1 - 0.8**ahead) * (self.baseline[:, -1:] - mean)
        mean = mean * self.pattern.items[:, (ahead - 1) % WEEK]
        noise = self.scatter.noise
        if self.past.daily:
            errors = self.result.errors, self.result.error_days
            store = (errors[0].sum() + 30) / (errors[1].sum() + 30)
            wider = (
                T["widen"] * (errors[0] + T["error_days"] * store) / (errors[1] + T["error_days"])
            )
            # Counting noise is what it is, so the other parts answer for all of the surprise.
            rest = white + doubt[:, 0]
            counting = self.past.whole * noise / np.maximum(mean.mean(axis=1), 1e-30)
            scale = np.clip(wider + (wider - 1) * counting / rest, wider / 3, wider * 2)
            doubt, white = doubt * scale[:, None], white * scale + self.pattern.doubt / 2
            noise = np.where(self.past.whole, 1.0, noise * wider)
        else:
            white = np.full(len(mean), ASSUMED_CV**2)
        for shocks, group in self.shocks:
            common = coming_shocks(shocks, ahead)
            mean, doubt = mean * common.mean[group], doubt + common.doubt[group]
            white = white + common.white[group]
        for lever, values in zip(self.levers, levers, strict=True):
            mean = mean * np.exp(np.clip(lever.slope[:, None] * values, -4, 4))
            moved = values - lever.values[:, -WEEK:].mean(axis=1, keepdims=True)
            doubt = doubt + T["pdoubt"] * lever.variance[:, None] * moved**2
        return Demand(mean, np.minimum(np.maximum.accumulate(doubt, axis=1), 4), white, noise)

    def _renew_factor(self) -> None:
        self.weekly = np.tile(self.pattern.items, self.demand.shape[1] // WEEK)
        self.factor = self.weekly
        if self.levers:
            effect = sum(lever.slope[:, None] * lever.values for lever in self.levers)
            self.factor = self.weekly * np.exp(np.clip(effect, -4, 4))
        self.baseline = baseline_of(self.demand, self.ordinary, self.factor)
        self.mean = self.baseline * self.factor

    def _measure_scatter(self, mean: Floats) -> None:
        past = self.past
        if past.daily:
            self.scatter = scatter_of(self.demand, self.hidden, self.ordinary, mean, past.whole)
        else:
            noise = np.where(past.whole, 1.0, np.minimum(0.05 * self.baseline[:, -1], 1))
            self.scatter = Scatter(noise, np.full(len(mean), ASSUMED_CV**2))

    def _residuals(self, days: Flags) -> tuple[Floats, Floats]:
        """Demand over its expectation, with outliers drawn in, and the precision of that."""
        noise, unrest = self.scatter.noise[:, None], self.scatter.unrest[:, None]
        counting = noise / self.mean
        ratio = np.minimum(
            self.demand / self.mean, 1 + T["clip"] * np.sqrt(counting + unrest) + 3 * counting
        )
        return ratio, days / (noise / self.baseline + unrest)

    def _fit_factors(self) -> None:
        self._measure_scatter(self.mean)
        if self.past.daily:
            ratio, precision = self._residuals(self.ordinary)
            self.pattern = pattern_of(ratio * self.weekly, precision, self.past.category)
            self._renew_factor()
        for at, lever in enumerate(self.levers):
            ratio, precision = self._residuals(self.ordinary)
            better = improved(lever, ratio, precision * np.minimum(self.weekly, 1), self.factor)
            self.levers = [*self.levers[:at], better, *self.levers[at + 1 :]]
            self._renew_factor()

    def _follow(self) -> None:
        past, common = self.past, np.ones_like(self.mean)
        self.shocks = []
        if past.daily and len(common) > 1:
            ratio, precision = self._residuals(self.ordinary)
            precision *= np.minimum(self.weekly, 1)
            groups = [(np.zeros_like(past.category), T["store"])]
            groups += [(past.category, T["cat"])] if past.category.any() else []
            for group, trust in groups:
                shocks = shocks_of(ratio / common, precision, group, trust)
                self.shocks.append((shocks, group))
                common *= shocks.factor[group]
        self._measure_scatter(self.mean * common)
        sales = np.where(past.burst, np.minimum(past.sales, self.mean * T["burst"]), past.sales)
        factor = self.factor * common
        series = Series(
            sales, past.counted, past.sold_out, past.in_stock, factor, *self.scatter, past.whole
        )
        self.result = followed(series, self.bank, self.weights)
        self.demand, self.hidden = self.result.demand, self.result.hidden
        if past.daily:
            self.weights = weights_of(self.result, self.bank)
        if past.sold_out.any():
            self._renew_factor()
