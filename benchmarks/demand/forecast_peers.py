"""The peers' forecasts. Run by `forecast_accuracy` in an environment of their own.

python forecast_peers.py IN.npz OUT.npz
"""

import sys
import time
from typing import Any

import numpy as np

SHARES = (0.1, 0.5, 0.9)
AHEAD = 3
_REFIT_DAYS = 14


def statistical(model: Any, sales: Any, origins: Any) -> tuple[Any, float]:
    """Origin by quantile by item by day ahead, and the CPU seconds of one series."""
    result = np.zeros((len(origins), len(SHARES), len(sales), AHEAD))
    model.forecast(sales[0], AHEAD, level=[80])
    started = time.process_time()
    for at, origin in enumerate(origins):
        for item, series in enumerate(sales):
            found = model.forecast(series[:origin], AHEAD, level=[80])
            result[at, :, item] = found["lo-80"], found["mean"], found["hi-80"]
    return np.maximum(result, 0), (time.process_time() - started) / len(origins) / len(sales)


def _features(sales: Any, price: Any, origin: int, ahead: int) -> tuple[Any, Any]:
    """One row for each item, over its recent mean, and that mean."""
    past = sales[:, :origin]
    scale = past[:, -28:].mean(axis=1) + 0.05 * past.mean(axis=1) + 1e-6
    past = past / scale[:, None]
    same = past[:, origin + ahead - 7 :: -7]
    own = [past[:, -1], past[:, -2], same[:, 0], same[:, :4].mean(axis=1), same.mean(axis=1)]
    own += [past[:, -days:].mean(axis=1) for days in (3, 7, 14)]
    store = [np.full(len(past), own[k].mean()) for k in (0, 3, 6)]
    cut = price[:, origin - 1] / price[:, :origin][:, -28:].mean(axis=1)
    day = [np.full(len(past), value) for value in ((origin + ahead) % 7, ahead)]
    return np.column_stack([*own, *store, *day, cut, past[:, -28:].std(axis=1), scale]), scale


def boosted(sales: Any, price: Any, origins: Any) -> tuple[Any, float]:
    """One LightGBM for each quantile, pooled over the items and refitted every fortnight."""
    import lightgbm

    result = np.zeros((len(origins), len(SHARES), len(sales), AHEAD))
    started, fitted, fits, models = time.process_time(), -_REFIT_DAYS, 0, []
    options = {"objective": "quantile", "num_leaves": 15, "learning_rate": 0.05, "verbose": -1}
    for at, origin in enumerate(origins):
        if origin - fitted >= _REFIT_DAYS:
            cases = [(t, h) for t in range(14, origin) for h in range(AHEAD) if t + h < origin]
            rows = [_features(sales, price, *case) for case in cases]
            target = [sales[:, t + h] / row[1] for (t, h), row in zip(cases, rows, strict=True)]
            data = lightgbm.Dataset(np.vstack([row[0] for row in rows]), np.concatenate(target))
            models = [
                lightgbm.train(options | {"alpha": share, "num_threads": 1}, data, 150)
                for share in SHARES
            ]
            fitted, fits = origin, fits + 1
        for ahead in range(AHEAD):
            table, scale = _features(sales, price, origin, ahead)
            result[at, :, :, ahead] = [m.predict(table, num_threads=1) * scale for m in models]
    seconds = (time.process_time() - started) / fits / len(sales)
    return np.sort(np.maximum(result, 0), axis=1), seconds


def main(source: str, target: str) -> None:
    from statsforecast.models import AutoETS, SeasonalNaive

    given = np.load(source)
    sales, origins = given["sales"], given["origins"]
    found = {
        "AutoETS": statistical(AutoETS(season_length=7), sales, origins),
        "Seasonal naive": statistical(SeasonalNaive(season_length=7), sales, origins),
        "LightGBM": boosted(sales, given["price"], origins),
    }
    arrays: dict[str, Any] = {name: each[0] for name, each in found.items()}
    np.savez(target, **arrays, seconds=[each[1] for each in found.values()])


if __name__ == "__main__":
    main(*sys.argv[1:])
