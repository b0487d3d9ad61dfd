"""Fits what the calendar and the drivers do to each item, on all the years of the history."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import FAR, NEAR, baseline_of, smoothed
from solver.demand.forecasting.groups import group_sums
from solver.demand.forecasting.scatter import Scatter
from solver.demand.forecasting.year.closures import Closures
from solver.demand.forecasting.year.departures import Departures, departures_of
from solver.demand.forecasting.year.design import Design, DesignBuilder, TermValues, summed, totals
from solver.demand.forecasting.year.drivers import Driver, add_drivers
from solver.demand.forecasting.year.residuals import item_residuals, store_series
from solver.demand.forecasting.year.store import Posterior, TermPriors, store_effects
from solver.demand.forecasting.year.terms import (
    add_closures,
    add_days_off,
    add_holidays,
    add_special_dates,
)
from solver.demand.forecasting.year.timeline import Timeline
from solver.runtime.arrays import Flags, Floats, Ints
from solver.schema.forecast import Calendar

_MOST_EFFECT = 2.5
_RECURRING = ("day", "weeks", "named", "closure")
_SPECIAL = 0.006
"""A day whose terms have more prior variance than this does not show what is usual."""
_ONE_OFF, _ITEM_ONE_OFF = 0.15, 0.3
"""The variance of what a holiday does in one year alone, over that of its lasting effect."""
_ITEM_SHARE, _ITEM_LIKENESS, _ITEM_STRENGTH = 0.6, 0.2, 0.3
"""TermPriors spreads of an item's departures. The first is a share of the store's spread."""


@dataclass(frozen=True, kw_only=True)
class YearTerms:
    """The regression's terms, over the days of the timeline."""

    design: Design
    like: Ints
    """For each day, the weekday that it may sell like."""
    special: Flags
    """For each day: too special to say what is usual."""
    drivers: list[Driver]


class LongHistory(NamedTuple):
    """The whole history. Tables are item by day."""

    demand: Floats
    counted: Flags
    usual: Flags
    factor: Floats
    """Of the weekday and the price."""
    weekdays: Floats
    """Item by weekday, from Monday."""
    scatter: Scatter
    category: Ints


@dataclass(frozen=True, kw_only=True)
class YearEffects:
    """On log demand."""

    by_term: Floats
    """Item by term."""
    store: Floats
    """By term."""
    seen: Flags
    """By term: the history has an open day with it."""
    calendar: Floats
    """Item by day of the timeline."""
    total: Floats
    """With the drivers' too."""
    doubt: Floats
    """The variance of `total`."""
    store_calendar: Floats
    """By day: what the calendar does to the whole store."""


def terms_of(
    line: Timeline,
    closures: Closures,
    calendar: Calendar,
    drivers: Mapping[str, Mapping[int, float]],
    traded: Flags | None,
) -> YearTerms:
    """`traded` marks the past days with sales; None if the sales are not daily."""
    design = DesignBuilder()
    like = add_days_off(design, line)
    add_closures(design, closures)
    add_holidays(design, line)
    add_special_dates(design, line, calendar)
    found = add_drivers(design, line, drivers, traded)
    built = design.design()
    cells, spread = (
        built.cells,
        built.spread * (built.kind != "driver") * (built.kind != "likeness"),
    )
    variance = totals(cells.day, (spread[cells.term] * cells.value) ** 2, len(line.day))
    return YearTerms(design=built, like=like, special=variance > _SPECIAL, drivers=found)


def effects_of(terms: YearTerms, line: Timeline, years: LongHistory) -> YearEffects:
    """The store's first, then how categories depart from it, and then items from those."""
    design, past, cells = terms.design, line.past, terms.design.cells
    level = baseline_of(years.demand, years.usual, years.factor, FAR)
    logs, noise = store_series(years.demand, years.counted, level, years.factor, years.scatter)
    traded = np.append(noise < np.inf, np.zeros(len(line.day) - past, dtype=np.bool_))
    usual = traded[:past] & years.usual.any(axis=0)
    weekdays = np.log(np.clip(years.weekdays, 0.2, 5))
    gap, unlike = np.zeros((len(level), len(line.day))), terms.like != line.weekday
    gap[:, unlike] = weekdays[:, terms.like[unlike]] - weekdays[:, line.weekday[unlike]]
    recent = level[:, -1] * years.counted.any(axis=1)
    share = recent / (years.scatter.noise + (years.scatter.dispersion + 0.02) * recent) + 1e-300
    store_gap, known = share @ gap / share.sum(), traded[cells.day]
    scale = np.where(cells.by_gap, store_gap[cells.day], 1)
    seen = np.bincount(cells.term, known) > 0
    prior = _prior(design, seen)
    columns = cells._replace(value=cells.value * scale)
    store = store_effects(columns.only(known), logs, noise, usual, prior)
    moved = _from_usual(design, usual, len(line.day))
    doubt = _store_doubt(store, moved._replace(value=moved.value * scale), past, len(line.day))
    by_term, doubt = np.tile(store.effect, (len(gap), 1)), np.broadcast_to(doubt, gap.shape)
    # One sight of a holiday says too little of single items, and is of no use until it recurs.
    if len(gap) > 1 and (line.has_year or {"named", "driver"} & set(design.kind.tolist())):
        own = _departures(design, moved, gap, store, prior, years)
        by_term += own.effect
        doubt = doubt + summed(own.variance, moved._replace(value=moved.value**2), gap**2)
    of_driver = (design.kind == "driver")[cells.term]
    total = calendar = _bounded(summed(by_term, cells.only(~of_driver), gap))
    if used := [np.isnan(each.given[past:]) for each in terms.drivers if not each.fault]:
        drivers = _bounded(summed(by_term, cells.only(of_driver), gap))
        total, doubt = calendar + drivers, doubt.copy()
        # On a day without their values, the drivers may do what they have lately done.
        doubt[:, past:] += drivers[:, :past][:, -56:].var(axis=1, keepdims=True) * np.mean(used, 0)
    return YearEffects(
        by_term=by_term,
        store=store.effect,
        seen=seen,
        calendar=calendar,
        total=total,
        doubt=doubt,
        store_calendar=summed(store.effect[None], cells.only(~of_driver), store_gap[None])[0],
    )


def _bounded(effects: Floats) -> Floats:
    return effects.clip(-_MOST_EFFECT, _MOST_EFFECT, out=effects)


def _from_usual(design: Design, usual: Flags, days: int) -> TermValues:
    """The cells, with each driver less its value on the usual days around, which the level has."""
    cells, is_driver = design.cells, design.kind == "driver"
    if not is_driver.any():
        return cells
    own = is_driver[cells.term]
    places = (is_driver.cumsum() - 1)[cells.term[own]], cells.day[own]
    values = np.zeros((is_driver.sum(), days))
    values[places], known = cells.value[own], np.zeros(values.shape, dtype=np.bool_)
    known[:, : len(usual)] = usual
    value = cells.value.copy()
    value[own] -= smoothed(values, known, NEAR)[places]
    return cells._replace(value=value)


def _store_doubt(store: Posterior, cells: TermValues, past: int, days: int) -> Floats:
    """By day. A past day's effect was fitted to it, so there a rough figure does."""
    squares, ahead = cells.value**2, cells.only(cells.day >= past)
    doubt = totals(cells.day, store.one_off[cells.term] * squares, days)
    fitted = totals(cells.day, store.covariance.diagonal()[cells.term] * squares, days)
    doubt[:past] += np.minimum(doubt, fitted)[:past]
    values = np.zeros((days - past, len(store.effect)))
    values[ahead.day - past, ahead.term] = ahead.value
    doubt[past:] += (values @ store.covariance * values).sum(axis=1)
    return doubt


def _departures(
    design: Design,
    moved: TermValues,
    gap: Floats,
    store: Posterior,
    prior: TermPriors,
    years: LongHistory,
) -> Departures:
    """Each item's from the store's effects, with its category's."""
    past, category, count = years.demand.shape[1], years.category, len(design.terms)
    shared = summed(np.tile(store.effect, (len(gap), 1)), design.cells, gap)[:, :past]
    factor = years.factor * np.exp(_bounded(shared))
    residual, precision = item_residuals(
        years.demand, years.counted, years.usual, factor, years.scatter
    )
    # What all items did on a day is the store's, whether its effects foresaw it or not.
    weight = np.minimum(precision, 50)
    common = np.exp(residual.clip(-5, 3)) * weight
    common = np.log((common.sum(axis=0) + 10) / (weight.sum(axis=0) + 10))
    traded = years.usual.any(axis=0)
    residual -= common - common @ traded / max(traded.sum(), 1)
    # One more term, the first: an item may follow the store's special days more or less strongly.
    is_likeness, cells = design.kind == "likeness", moved.only(moved.day < past)
    shape = store.effect * ~is_likeness * (design.kind != "driver")
    strength = totals(cells.day, shape[cells.term] * cells.value, past)
    days = (np.abs(strength) > 0.01).nonzero()[0]
    first = TermValues(0 * days, days, strength[days], days < 0)
    cells = first.joined(cells._replace(term=cells.term + 1))
    spread = np.where(
        is_likeness, _ITEM_LIKENESS, _ITEM_SHARE * (store.variance * prior.variance) ** 0.25
    )
    variance = np.append(_ITEM_STRENGTH, spread) ** 2
    one_off = np.append(0, (prior.one_off > 0) * _ITEM_ONE_OFF)
    group = np.append(prior.group.max() + 1, prior.group)
    gap, effect = np.ascontiguousarray(gap[:, :past]), np.zeros((len(gap), count + 1))
    if ((sizes := np.bincount(category)) > 1).sum() > 1:
        weight = precision / (1 + 0.02 * precision) * (sizes > 1)[category, None]
        sums = group_sums(weight, category)
        mean = group_sums(residual * weight, category) / (sums + 1e-300)
        left, gaps = mean.copy(), group_sums(gap, category) / np.maximum(sizes, 1)[:, None]
        sums /= 1 + 0.005 * sums
        effect += departures_of(left, sums, gaps, cells, variance / 2, one_off, group).effect[
            category
        ]
        residual -= (mean - left)[category]
    own = departures_of(residual, precision, gap, cells, variance, one_off, group)
    effect += own.effect
    return Departures(
        effect[:, 1:] + effect[:, :1] * shape, own.variance[:, 1:] + own.variance[:, :1] * shape**2
    )


def _prior(design: Design, seen: Flags) -> TermPriors:
    keys = [
        ("holiday", term.name, term.distance < 0)
        if term.kind in ("day", "weeks")
        else (term.kind, term.name if term.kind in ("driver", "named") else "", False)
        for term in design.terms
    ]
    codes = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    return TermPriors(
        centre=np.array([term.centre for term in design.terms]) * seen,
        variance=design.spread**2,
        group=np.array([codes[key] for key in keys]),
        is_holiday=np.array([key[0] == "holiday" for key in codes]),
        one_off=np.array([_ONE_OFF * (term.kind in _RECURRING) for term in design.terms]),
    )
