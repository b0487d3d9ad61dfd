"""The paper's baseline: a multi-start generalised reduced gradient method, and rounding."""
