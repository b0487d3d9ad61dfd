"""Fits the level, β and σ of every item of a history."""

from dataclasses import fields, replace
from typing import TypeVar

import numpy as np

from solver.demand.calibration.days import comparable
from solver.demand.calibration.estimates import Calibration, Interval, rate_interval
from solver.demand.calibration.factors import age_factor, facings_factor, price_factor
from solver.demand.calibration.regression import Regression, WeeklyDesign, fit
from solver.demand.calibration.slopes import (
    WIDENING,
    Factor,
    Slope,
    SlopeBasis,
    assumed_slope,
    fitted_slope,
)
from solver.demand.daily import MOSTLY_SOLD_OUT, DailySales, daily_sales_of, recent_days
from solver.demand.history import Priors, SalesRows, history_refusal
from solver.demand.offers import pricing_of
from solver.demand.prices import RecentPrices, prices_of
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats, Ints

PerItem = TypeVar("PerItem", DailySales, Priors)


def fit_demand(history: SalesRows, known: Priors) -> Calibration:
    """Raises `HistoryError` if nothing sold at full price."""
    count = len(known.category)
    daily = daily_sales_of(history, count)
    prices = prices_of(history, daily)
    items = np.flatnonzero(daily.sales.any(axis=1))
    if not len(items):
        raise history_refusal("no_sales", "quantity", "no item has a sale at full price.")
    if len(items) < count:
        daily, known = _only(daily, items), _only(known, items)
    prices = RecentPrices(*(each[items] for each in prices))
    charged, foreign = _charged(daily, known)
    given = ~np.isnan(charged)
    prices = prices._replace(price=np.where(given, charged, prices.price))
    read, daily = daily, comparable(daily, charged)
    recent = recent_days(daily.counted)
    always = _mean(daily.sold_out, recent) > MOSTLY_SOLD_OUT
    space, age = facings_factor(daily, known), age_factor(daily, known)
    factors = [space, age, price_factor(daily, space.varied | given, prices.price)]
    demand = _FittedDemand(daily, factors, always, known.category)
    beta, sigma, _ = demand.slopes

    today = np.log(np.maximum(known.current_facings, 1))
    facings = np.where(np.isnan(today), space.reference, today)
    recorded = np.where(np.isnan(space.reference), facings, space.reference)
    # For an item that is about to be planned, the solver too would take unknown facings for one.
    shown = np.where(np.isnan(recorded) & ~np.isnan(known.shelf_life), 0.0, recorded)
    usual_age, mixing = _usual_age(age, sigma, recent)
    # A day's sales are ∫α·s^β·e^(−σt)dt over the day: its first moment's, times this.
    rate = np.maximum(sigma.value, 1e-12)
    fading = np.log(-np.expm1(-rate) / rate)
    decay_known = age.given | ~np.isnan(known.shelf_life) | (sigma.basis == SlopeBasis.FITTED)
    fresh = np.where(decay_known | sigma.borrowed, 0.5 - age.reference, np.nan)
    # A plan's cycle counts calendar days, the closed ones too.
    trading = np.log(daily.trading.open_share)
    return Calibration(
        items=items,
        daily_sales=demand.at(np.nan_to_num(facings - recorded), usual_age, mixing + trading),
        # To first order −fading is σ/2, and written so it carries σ's uncertainty.
        demand_scale=demand.at(-shown, fresh, trading - fading - sigma.value / 2),
        space_elasticity=beta,
        decay_rate=sigma,
        facings=np.exp(facings),
        prices=prices,
        discounted_sales=_mean(daily.discounted, recent) * daily.trading.open_share,
        always_sold_out=always,
        foreign_price=foreign,
        other_price=np.asarray(
            (read.counted & ~daily.counted & ~read.burst)[:, -WEEK:].any(axis=1)
        ),
        recorded=read.sales,
        daily=daily,
    )


def _charged(daily: DailySales, known: Priors) -> tuple[Floats, Flags]:
    """The item table's price where the history can speak of it, and where it is too far off."""
    if known.price is None or daily.price is None:
        return np.full(len(daily.sales), np.nan), np.zeros(len(daily.sales), dtype=np.bool_)
    pricing = pricing_of(daily)
    foreign = pricing.is_foreign(known.price)
    return np.where(foreign | np.isnan(pricing.regular), np.nan, known.price), foreign


class _FittedDemand:
    """The fitted model."""

    def __init__(self, daily: DailySales, factors: list[Factor], uncensored: Flags, category: Ints):
        self.active = [k for k, factor in enumerate(factors) if factor.values is not None]
        design = _design(daily, [factors[k] for k in self.active], uncensored)
        self.fit: Regression = fit(design)
        self.slopes = [assumed_slope(factor) for factor in factors]
        for place, k in enumerate(self.active):
            self.slopes[k] = fitted_slope(factors[k], place, design, self.fit, category)

    def at(self, space: Floats, age: Floats, offset: Floats) -> Interval:
        """Today's rate of sales, with the regressors this far from their references."""
        reach = np.stack([space, age, np.zeros_like(age)])
        reach[self.active] -= self.fit.leverage.T
        beta, sigma, price = self.slopes
        values = np.stack([beta.value, sigma.value, price.unbounded])
        variances = np.stack([slope.variance for slope in self.slopes])
        return rate_interval(
            self.fit.level + (reach * values).sum(axis=0) + offset,
            self.fit.level_variance + (reach**2 * variances).sum(axis=0),
        )


def _design(daily: DailySales, factors: list[Factor], uncensored: Flags) -> WeeklyDesign:
    shape = (len(daily.sales), -1, WEEK)
    per_item = (len(factors), len(daily.sales))
    return WeeklyDesign(
        sales=daily.sales.reshape(shape),
        counted=daily.counted.reshape(shape),
        sold_out=(daily.sold_out & ~uncensored[:, None]).reshape(shape),
        regressors=[f.values.reshape(shape) for f in factors if f.values is not None],
        centre=np.reshape([factor.centre for factor in factors], per_item).T,
        spread=WIDENING * np.reshape([factor.scale for factor in factors], per_item).T,
    )


def _usual_age(age: Factor, sigma: Slope, recent: Flags) -> tuple[Floats, Floats]:
    """The recent mean of the regressor, and what its scatter adds to log sales."""
    if age.values is None:
        return np.zeros(len(recent)), np.zeros(len(recent))
    usual = _mean(age.values, recent)
    effect = np.clip(sigma.value[:, None] * (age.values - usual[:, None]), -40, 40)
    return usual, np.log(_mean(np.exp(effect), recent))


def _mean(table: Floats | Flags | None, days: Flags) -> Floats:
    if table is None:
        return np.full(len(days), np.nan)
    return np.asarray((table * days).sum(axis=1) / days.sum(axis=1))


def _only(whole: PerItem, items: Ints) -> PerItem:
    values = {field.name: getattr(whole, field.name) for field in fields(whole)}
    arrays = {name: value[items] for name, value in values.items() if np.ndim(value)}
    return replace(whole, **arrays)
