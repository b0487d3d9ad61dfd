"""From a CSV's bytes to the JSON answer, against pandas reading and grouping the same bytes.

python -m benchmarks.demand.calibration_speed
"""

import io
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from app.importing.history import read_history
from app.importing.tables.reading import Reading
from app.settings import Settings
from benchmarks.demand.calibration_histories import simulate
from benchmarks.timing import peak_bytes
from solver.demand.calibration.report import calibrated

_DAYS = 364
_TILL = ["name", "category", "price", "unit_cost", "discounted_quantity", "discount_price"]
SHAPES = {
    "date, id, quantity": [],
    "with names, prices and discounts": _TILL,
    "weighed to the gram": ["grams"],
    "with facings and age": ["facings", "age"],
    "with facings, age and sold-out flags": ["facings", "age", "sold_out"],
}


def history_csv(rows: int, extra: list[str]) -> bytes:
    history = simulate(0, -(-rows // _DAYS), _DAYS, 0.05, 1.5).history
    random = np.random.default_rng(0)
    price = random.integers(50, 900, len(history.item)) / 100
    frame = pd.DataFrame(
        {
            "date": history.day.astype("M8[D]"),
            "id": 102_900_000_000_000 + history.item,
            "quantity": history.quantity,
            "name": pd.Series(history.item).map("Invented vegetable {}".format),
            "category": pd.Series(history.item % 6).map("Category {}".format),
            "price": price,
            "unit_cost": (0.6 * price).round(2),
            "discounted_quantity": history.quantity // 10,
            "discount_price": (0.5 * price).round(2),
            "facings": history.facings,
            "age": history.age,
            "sold_out": history.sold_out,
        }
    ).sort_values("date", kind="stable")
    if "grams" in extra:
        frame["quantity"] = (frame["quantity"] * random.uniform(0.8, 1.2, len(frame))).round(3)
    columns = ["date", "id", "quantity", *(name for name in extra if name in frame)]
    return str(frame[columns].to_csv(index=False, float_format="%g")).encode()


def with_pandas(content: bytes) -> None:
    pd.read_csv(io.BytesIO(content)).groupby(["id", "date"]).sum(numeric_only=True)


def with_freshshelf(content: bytes) -> None:
    calibrated(read_history(content, Reading(), Settings())).model_dump_json()


def seconds(work: Callable[[], None]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    print("| A million rows | pandas | freshshelf | Ratio |")
    for name, extra in SHAPES.items():
        content = history_csv(1_000_000, extra)
        works = [partial(each, content) for each in (with_pandas, with_freshshelf)]
        peer, ours = np.min([[seconds(work) for work in works] for _ in range(5)], axis=0)
        print(f"| {name} | {peer:.2f} s | {ours:.2f} s | {ours / peer:.1f} |", flush=True)
    for rows in (250_000, 500_000, 1_000_000):
        content = history_csv(rows, SHAPES["with facings and age"])
        peak = peak_bytes(partial(with_freshshelf, content))
        print(f"{rows:,} rows: {peak / 1e6:.0f} MB at most")


if __name__ == "__main__":
    main()
