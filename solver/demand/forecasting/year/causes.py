"""What moved a day's forecast from the usual, in words."""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from solver.demand.forecasting.calendar import Occasion
from solver.demand.forecasting.year.adjustment import Adjustment
from solver.demand.forecasting.year.design import totals
from solver.demand.forecasting.year.effects import YearTerms
from solver.demand.forecasting.year.timeline import Timeline
from solver.demand.notes import DAY_NAMES
from solver.demand.trading import WEEK
from solver.runtime.arrays import Flags, Floats
from solver.runtime.phrases import listed, shown

_NOTABLE = 0.095
"""A smaller change of log demand gets no sentence."""
_NAMED_PART = 0.04
_USUAL_DAYS = 4 * WEEK
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@dataclass(frozen=True, kw_only=True)
class Causes:
    """Tables are item by coming day. Nothing is worked out until a sentence is asked for."""

    line: Timeline
    terms: YearTerms
    adjustment: Adjustment | None
    traded: Flags
    """For each day of the timeline."""
    offer: Floats
    """The factor that offers give."""
    stated: dict[int, Occasion]
    """By coming day, the special dates with a factor."""

    @cached_property
    def parts(self) -> dict[str, Floats]:
        """Each cause's change of log demand. That of the calendar has no name."""
        parts = {"its offer": np.log(self.offer), "": np.zeros_like(self.offer)}
        line, adjustment = self.line, self.adjustment
        if adjustment and (effects := adjustment.effects):
            parts[""] = effects.calendar[:, line.coming].copy()
            terms = self.terms.design.terms
            for driver in self.terms.drivers:
                own = [
                    k for k, t in enumerate(terms) if (t.kind, t.name) == ("driver", driver.name)
                ]
                values = np.array([self._values(k) for k in own]).reshape(len(own), len(line.day))
                usual = values[:, : line.past][:, -_USUAL_DAYS:].mean(axis=1, keepdims=True)
                moved = effects.by_term[:, own] @ (values[:, line.coming] - usual)
                parts[f"the driver {shown(driver.name)}"] = moved
        if adjustment and (paths := adjustment.paths):
            parts["the time of year, as in earlier years"] = paths.season[:, line.coming]
            parts["its trend"] = paths.trend[:, line.coming]
        for day, occasion in self.stated.items():
            parts[""][:, day] = math.log(max(occasion.factor or 0, 1e-100))
        return parts

    @cached_property
    def change(self) -> Floats:
        """Log demand over that of a usual such weekday; 0 on a closed day."""
        return np.asarray(sum(self.parts.values()) * self.traded[self.line.coming])

    @cached_property
    def notable(self) -> Flags:
        """The change is large enough for a sentence."""
        return np.abs(self.change) >= _NOTABLE

    def sentence(self, row: int, start: int, stop: int) -> str | None:
        """Of the day from `start` to before `stop` that was moved most, if it was notably."""
        if not self.notable[row, start:stop].any():
            return None
        day = start + int(np.abs(self.change[row, start:stop]).argmax())
        change = self.change.item(row, day)
        sign = math.copysign(1, change)
        sizes = {name: part.item(row, day) * sign for name, part in self.parts.items()}
        least = min(_NAMED_PART, max(sizes.values()))
        names = sorted((name for name in sizes if sizes[name] >= least), key=lambda n: -sizes[n])
        when = date.fromordinal(int(self.line.day[self.line.coming][day]))
        usual = DAY_NAMES[when.weekday()]
        if stop - start > 1:
            usual += f" on {when.day} {_MONTHS[when.month - 1]}"
        ratio = f"{math.exp(change):.{1 if change > 0.4 else 2}f}".rstrip("0").rstrip(".")
        words = "; ".join(name or self._occasion(day) for name in names)
        return f"{ratio} times a usual {usual}: {words}"

    @cached_property
    def _occasions(self) -> dict[int, str]:
        return {}

    def _values(self, term: int) -> Floats:
        cells = self.terms.design.cells
        own = cells.only(cells.term == term)
        return totals(own.day, own.value, len(self.line.day))

    def _occasion(self, day: int) -> str:
        if day not in self._occasions:
            self._occasions[day] = self._phrase(day)
        return self._occasions[day]

    def _phrase(self, day: int) -> str:
        effects = self.adjustment and self.adjustment.effects
        if day in self.stated or not effects:
            name = self.stated[day].name if day in self.stated else ""
            return f"your factor for {shown(name) if name else 'this date'}"
        line, terms, at = self.line, self.terms.design.terms, self.line.coming.start + day
        cells = self.terms.design.cells
        acting = [k for k in cells.term[cells.day == at].tolist() if terms[k].kind != "driver"]
        own = [k for k in acting if terms[k].kind in ("day", "weeks", "named")]
        if not own:
            acting.sort(key=lambda k: -abs(effects.store[k]) * (terms[k].kind != "likeness"))
            return terms[acting[0]].name if acting else "the calendar"

        def rank(k: int) -> tuple[bool, bool, bool, float]:
            term = terms[k]
            return (
                term.kind != "named",
                term.kind == "weeks",
                term.distance != 0,
                -abs(effects.store[k]),
            )

        best = min(own, key=rank)
        term = terms[best]
        seen = line.day[: line.past][(self._values(best) * self.traded)[: line.past] > 0]
        if term.kind == "named":
            name = shown(term.name) if term.name else "a special date"
            return (
                f"{name}, as on {len(seen)} such days" if len(seen) > 1 else f"{name}, as last time"
            )
        if term.kind == "weeks":
            name = f"the {'run-up to' if term.distance < 0 else 'weeks after'} {term.name}"
            seen = seen[np.diff(seen, prepend=0) > _USUAL_DAYS]
        else:
            days = "the day" if abs(term.distance) == 1 else f"{abs(term.distance)} days"
            side = "before" if term.distance < 0 else "after"
            name = f"{days} {side} {term.name}" if term.distance else term.name
        years = sorted({date.fromordinal(each).year for each in seen.tolist()})
        closures = [terms[k].name for k in acting if terms[k].kind == "closure" and effects.seen[k]]
        if years:
            return f"{name}, as in {listed([str(year) for year in years])}"
        if closures:
            return f"{name}, going by other days beside a closure"
        return f"{name}, going by other holidays"
