"""One thin router for each resource."""

from app.routes import (
    backtest,
    batches,
    calibrate,
    curves,
    evaluate,
    examples,
    forecast,
    health,
    imports,
    jobs,
    metrics,
    orders,
    simulate,
    solve,
)

GUARDED = (
    solve,
    evaluate,
    curves,
    simulate,
    orders,
    forecast,
    backtest,
    imports,
    calibrate,
    jobs,
    batches,
    metrics,
)
"""The modules whose routes need a key, where keys are set, in the spec's order."""
PUBLIC = (examples, health)
