"""One thin router for each resource."""

from app.routes import (
    batches,
    calibrate,
    curves,
    evaluate,
    examples,
    health,
    imports,
    jobs,
    metrics,
    solve,
)

GUARDED = (solve, evaluate, curves, imports, calibrate, jobs, batches, metrics)
"""The modules whose routes need a key, where keys are set, in the spec's order."""
PUBLIC = (examples, health)
