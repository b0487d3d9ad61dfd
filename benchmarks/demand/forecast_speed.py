"""CPU time and peak memory of a week's forecast, as the history grows.

python -m benchmarks.demand.forecast_speed [COUNTRY]
"""

import sys
import time

import numpy as np

from benchmarks.demand.forecast_shops import FIRST_DAY, KINDS, demand_of, sales_from
from benchmarks.timing import peak_bytes
from solver.demand.forecasting.outlook import outlook_of
from solver.demand.forecasting.quantiles import quantiles_of
from solver.schema.forecast import Calendar

_SIZES = ((70, 91), (300, 182), (2_500, 182), (2_500, 364), (2_500, 728), (2_500, 1_820))


def measured(items: int, days: int, calendar: Calendar) -> tuple[float, int]:
    """The least CPU seconds of a few runs, and the peak bytes. A tenth of the days sell out."""
    demand = demand_of(KINDS["bakery"], items, days, seed=0)
    stock = np.quantile(demand, 0.9, axis=1, keepdims=True).round()
    sales = sales_from(np.minimum(demand, stock), sold_out=demand >= stock)

    def run() -> float:
        started = time.process_time()
        quantiles_of(outlook_of(sales, FIRST_DAY + days, 7, calendar=calendar))
        return time.process_time() - started

    seconds = min(run() for _ in range(20 if items < 1000 else 2))
    return seconds, peak_bytes(run)


def main() -> None:
    calendar = Calendar(country=sys.argv[1] if sys.argv[1:] else None)
    print("| Items | Days | ms | ns an item-day | MB | Bytes an item-day |")
    print("|---|---|---|---|---|---|")
    for items, days in _SIZES:
        (seconds, peak), cells = measured(items, days, calendar), items * days
        print(
            f"| {items:,} | {days} | {1e3 * seconds:,.1f} | {1e9 * seconds / cells:.0f} | "
            f"{peak / 1e6:,.0f} | {peak / cells:.0f} |"
        )


if __name__ == "__main__":
    main()
