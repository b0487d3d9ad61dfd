"""The items of a request as columns, with defaults filled in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from solver.ordering.day.terms import LONGEST_KEPT
from solver.runtime.arrays import Flags, Floats, Ints, Records
from solver.runtime.phrases import counted
from solver.schema.catalogue import BUILT_IN
from solver.schema.item import Item, ItemDefaults
from solver.schema.plan import Assumption
from solver.schema.suppliers import Supplier

USUAL_CV = 0.3

_BUILT_IN = {
    "lead_time": 1.0,
    "freshest_share": 0.4,
    "markdown_share": 0.5,
    "min_fill_rate": 0.0,
    "min_display": 0.0,
    "min_order": 0.0,
    "max_order": math.inf,
    "current_facings": 0.0,
    **{
        name: BUILT_IN[name]
        for name in (
            "discount_price",
            "order_cost",
            "holding_cost",
            "space_elasticity",
            "units_per_facing",
        )
    },
}
_DEMAND = ("daily_sales", "demand_scale")
_MAY_LACK = ("case_size", "delivery_interval", "demand_cv", "decay_rate", *_DEMAND)
_FIELDS = ("price", "unit_cost", "shelf_life", *_BUILT_IN, *_MAY_LACK)
_RECORD = np.dtype([(name, np.float64) for name in _FIELDS])
_numbers_of = attrgetter(*_FIELDS)

_ASSUMED = {
    "lead_time": "An order arrives the next day at the soonest",
    "freshest_share": "Four shoppers in ten take the newest unit",
    "markdown_share": "Half of what reaches its last day sells at discount_price",
    "demand_cv": "Demand varies by 30% from day to day, beyond the chance of who comes",
    "space_elasticity": "A display that is half empty sells 11% less",
}


@dataclass(frozen=True)
class Goods:
    """Each column has an entry for each item."""

    items: Sequence[Item]
    defaults: ItemDefaults
    ids: list[str]
    numbers: Records
    """NaN where a field with no built-in value is not given."""
    given: Records
    """The same without the built-in values."""
    suppliers: Sequence[Supplier]

    def places_of(self, ids: Sequence[str]) -> Ints:
        """Each id's place among the goods, or −1."""
        places = {name: at for at, name in enumerate(self.ids)}
        return np.array([places.get(name, -1) for name in ids])

    def column(self, field: str) -> list[Any]:
        """Any field, from the item or else the defaults."""
        shared = getattr(self.defaults, field, None)
        return [shared if own is None else own for own in map(attrgetter(field), self.items)]

    @cached_property
    def life(self) -> Ints:
        """Whole selling days."""
        return np.asarray(np.clip(self.numbers["shelf_life"] + 1e-9, 1, LONGEST_KEPT), np.int64)

    @cached_property
    def money_scale(self) -> Floats:
        """What 1 stands for in the money of each item's terms."""
        scale = np.maximum(self.numbers["price"], self.numbers["unit_cost"])
        return np.where(scale > 0, scale, 1.0)

    @cached_property
    def supplier_of(self) -> Ints:
        """Each item's place among the suppliers, or −1."""
        places = {each.id: at for at, each in enumerate(self.suppliers)}
        return np.array([places.get(name, -1) for name in self.column("supplier")])

    def days_from(self, today: int, field: str, default: int) -> Ints:
        """A field that is a date, counted from the ordinal `today`."""
        return np.array([e.toordinal() - today if e else default for e in self.column(field)])

    @cached_property
    def marked_down(self) -> Floats:
        """The share of expiring units that sells at a discount."""
        return np.where(self.numbers["discount_price"] > 0, self.numbers["markdown_share"], 0.0)

    @property
    def expiry_loss(self) -> Floats:
        """A unit's cost, less what it fetches on its last day. Waste pays any disposal fee."""
        cost, discount = self.numbers["unit_cost"], self.numbers["discount_price"]
        fetched = self.marked_down * np.minimum(discount, cost) + np.minimum(discount, 0)
        return np.asarray(cost - fetched)


def goods_of(
    items: Sequence[Item], defaults: ItemDefaults | None, suppliers: Sequence[Supplier] = ()
) -> Goods:
    """The items must have been checked for what they lack."""
    shared = defaults or ItemDefaults()
    if listed := {each.id: each for each in suppliers}:
        items = [
            _supplied(each, listed.get(each.supplier or shared.supplier or "")) for each in items
        ]
    given = np.array([_numbers_of(item) for item in items], dtype=np.float64)
    lacking, demand = np.isnan(given), [_FIELDS.index(name) for name in _DEMAND]
    # An item's own demand, in either form, overrides a default in either form.
    lacking[:, demand] = lacking[:, demand].all(axis=1, keepdims=True)
    np.copyto(given, np.array(_numbers_of(shared), dtype=np.float64), where=lacking)
    filled = np.where(np.isnan(given), [_BUILT_IN.get(name, math.nan) for name in _FIELDS], given)
    ids = [item.id for item in items]
    return Goods(
        items, shared, ids, filled.view(_RECORD)[:, 0], given.view(_RECORD)[:, 0], suppliers
    )


def _supplied(item: Item, supplier: Supplier | None) -> Item:
    """What a supplier says of its deliveries comes after the item's own, before the defaults."""
    lacking = [name for name in ("lead_time", "delivery_days") if getattr(item, name) is None]
    taken = {
        name: value for name in lacking if (value := getattr(supplier, name, None)) is not None
    }
    return item.model_copy(update=taken) if taken else item


def assumptions_of(goods: Goods, usual_cv: Flags, has_display: Flags) -> list[Assumption]:
    """Our own values, where they stood in for an item's and made a difference."""
    matters = {
        "markdown_share": goods.numbers["discount_price"] > 0,
        "demand_cv": usual_cv,
        "space_elasticity": has_display,
    }
    counts = {
        field: int((np.isnan(goods.given[field]) & matters.get(field, True)).sum())
        for field in _ASSUMED
    }
    return [
        Assumption(
            field=field,
            source="built_in",
            value=_BUILT_IN.get(field, USUAL_CV),
            count=count,
            message=f"{_ASSUMED[field]}: {field} was not given for {counted(count, 'item')}.",
        )
        for field, count in counts.items()
        if count
    ]
