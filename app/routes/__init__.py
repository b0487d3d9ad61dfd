"""One thin router for each resource."""

from app.routes import (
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
    solve,
)

GUARDED = (solve, evaluate, curves, orders, forecast, imports, calibrate, jobs, batches, metrics)
"""The modules whose routes need a key, where keys are set, in the spec's order."""
PUBLIC = (examples, health)
