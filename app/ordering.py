"""Today's order, as the route, the command and a batch all ask for it."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from app.importing.notes import pressing_first
from solver import Limits, OrderRequest, OrderSheet
from solver.internal import OrderOptions, check_order_size, order_sheet, sales_of, validated

if TYPE_CHECKING:
    from app.importing.requests.orders import OrderInputs


def order_from_json(
    asked: OrderRequest,
    limits: Limits,
    time_limit: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> OrderSheet:
    """The sheet, with the warnings that need a look first."""
    sales = sales_of(asked.history) if asked.history else None
    sheet = order_sheet(asked, sales, limits, time_limit, cancelled)
    sheet.warnings = pressing_first(sheet.warnings)
    return sheet


def order_from_files(
    inputs: "OrderInputs",
    fields: Mapping[str, Any],
    limits: Limits,
    time_limit: float | None = None,
) -> OrderSheet:
    """The same, with the files' own warnings too."""
    check_order_size(len(inputs.items), limits)
    read = {"items": inputs.items, "defaults": inputs.defaults, "date": inputs.date}
    asked = validated(OrderOptions, read | dict(fields))
    sheet = order_sheet(asked, inputs.sales, limits, time_limit)
    sheet.warnings = pressing_first([*inputs.warnings, *sheet.warnings])
    return sheet
