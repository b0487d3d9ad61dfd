"""A supplier's terms, and what an order comes to under them."""

import math
from typing import NamedTuple

from solver.runtime.compiled import formula
from solver.runtime.lanes import Amount, above
from solver.schema.suppliers import Supplier

SLACK = 1 - 1e-9
"""A sum of prices may fall short of a minimum by its rounding."""


class SupplierTerms(NamedTuple):
    """Money is in the request's currency."""

    min_cases: float
    min_value: float
    max_cases: float
    fee: float
    free_from: float

    def allow(self, cases: float, value: float) -> bool:
        """Of an order that is not nothing."""
        enough = cases >= self.min_cases * SLACK and value >= self.min_value * SLACK
        return enough and cases * SLACK <= self.max_cases

    def fee_on(self, value: float) -> float:
        """Of an order that is not nothing."""
        return self.fee * (value < self.free_from * SLACK)

    def reaching_free(self) -> "SupplierTerms":
        """The same, for a buyer who never pays the fee."""
        return self._replace(min_value=max(self.min_value, self.free_from))

    def ways(self) -> list["SupplierTerms"]:
        """To pay the fee where it falls due, and to avoid it, if those differ."""
        avoidable = self.fee > 0 and self.min_value < self.free_from < math.inf
        return [self, self.reaching_free()] if avoidable else [self]

    def scaled(self, share: float) -> "SupplierTerms":
        """For that share of the items."""
        return SupplierTerms(*(each * share for each in self))


NO_TERMS = SupplierTerms(0.0, 0.0, math.inf, 0.0, math.inf)


def terms_in(supplier: Supplier) -> SupplierTerms:
    """`NO_TERMS`, if it has none."""
    fee = supplier.delivery_fee or 0.0
    return SupplierTerms(
        float(supplier.min_cases or 0),
        supplier.min_value or 0.0,
        math.inf if supplier.max_cases is None else float(supplier.max_cases),
        fee,
        math.inf if supplier.free_from is None or not fee else supplier.free_from,
    )


@formula
def reaches(amount: Amount, least: float) -> Amount:
    """1 or 0, with room for the rounding of lanes."""
    return 1 - above(least * (1 - 1e-5), amount)
