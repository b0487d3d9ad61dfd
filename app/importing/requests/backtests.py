"""Files as the request of a backtest."""

from collections.abc import Mapping
from typing import Any

from app.importing.history.daily import daily_columns
from app.importing.history.drivers import driver_columns
from app.importing.requests.order_fields import with_parties
from app.importing.requests.orders import OrderInputs
from solver import Fault, ProblemError
from solver.internal import history_refusal


def backtest_json_of(inputs: OrderInputs, fields: Mapping[str, Any]) -> dict[str, Any]:
    """What files say, as the JSON request that a job stores."""
    if inputs.sales is None:
        raise ProblemError([Fault("missing", "history", "A backtest needs a history.")])
    if inputs.sales.history.period_days > 1:
        raise history_refusal("invalid", "date", "it has totals, but a replay needs daily sales.")
    items = [{k: v for k, v in item.items() if k != "on_order"} for item in inputs.items]
    history = daily_columns(inputs.sales)
    if inputs.sales.drivers:
        fields = {**fields, "drivers": driver_columns(inputs.sales.drivers)}
    return {
        "items": items,
        "defaults": inputs.defaults,
        "history": history,
        **with_parties(inputs.parties, fields),
    }
