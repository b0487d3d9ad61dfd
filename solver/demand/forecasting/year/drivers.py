"""The user's own numbers for each day, such as the temperature, as terms of the regression."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solver.demand.forecasting.baseline import smoothed
from solver.demand.forecasting.year.design import DesignBuilder, EffectTerm
from solver.demand.forecasting.year.timeline import Timeline
from solver.runtime.arrays import Flags, Floats

_FEWEST_DAYS = 14
_SPREAD = 0.03
"""Beforehand, of what one standard deviation of a driver does to log demand."""
_USUAL = 0.93
"""A day counts this much of the next in a driver's usual value."""


class Driver(NamedTuple):
    """Arrays are by day of the timeline."""

    name: str
    given: Floats
    """NaN on a day without a value."""
    fault: str | None
    """Why it is not used."""
    extreme: Flags
    """Far outside the values that the sales have seen."""


def add_drivers(
    design: DesignBuilder,
    line: Timeline,
    columns: Mapping[str, Mapping[int, float]],
    traded: Flags | None,
) -> list[Driver]:
    """`traded` marks the past days that can show an effect; None if the sales are not daily."""
    drivers, weekend = [], line.on_weekend
    for name, column in columns.items():
        given = np.full(len(line.day) + 1, np.nan)
        given[line.places(list(column))] = list(column.values())
        given = given[:-1]
        seen = given[: line.past][slice(0) if traded is None else traded]
        seen = np.sort(seen[~np.isnan(seen)])
        extreme, fault = np.zeros(len(given), dtype=np.bool_), None
        if traded is None:
            fault = "needs daily sales, and the history has totals"
        elif len(seen) < _FEWEST_DAYS:
            fault = f"has values for {len(seen)} of the days with sales, and needs {_FEWEST_DAYS}"
        elif seen[-1] - seen[0] <= 1e-9 * max(abs(seen[0]), 1e-9):
            fault = "is the same on every day with sales"
        else:
            least, most = _range_of(seen)
            extreme = np.abs(given - (least + most) / 2) > most - least
            seen = seen[(seen >= least) & (seen <= most)]
            values = (given.clip(least, most) - seen.mean()) / seen.std()
            values[: line.past][extreme[: line.past]] = np.nan
            design.add(EffectTerm("driver", name, _SPREAD), _filled(values))
            # Weather and school holidays do one thing on working days, and another at weekends.
            design.add(
                EffectTerm("driver", name, _SPREAD * 0.6, 1), _filled(values) * (weekend - 2 / 7)
            )
            if len(np.unique(seen)) > 4:
                bend = np.abs(values - 0.3) - 0.8
                design.add(EffectTerm("driver", name, _SPREAD * 0.6, 2), _filled(bend))
        drivers.append(Driver(name, given, fault, extreme))
    return drivers


def _range_of(seen: Floats) -> tuple[float, float]:
    """Of sorted values, without the few that lie far from the rest, such as a 999 for a blank."""
    low, high = seen[len(seen) // 20], seen[-1 - len(seen) // 20]
    kept = seen[np.abs(seen - (low + high) / 2) <= 2 * (high - low)] if high > low else seen
    return float(kept[0]), float(kept[-1])


def _filled(values: Floats) -> Floats:
    missing = np.isnan(values)
    if not missing.any():
        return values
    return np.where(
        missing, smoothed(np.nan_to_num(values)[None], ~missing[None], _USUAL)[0], values
    )
