"""JSON, however it was saved: measured and bounded, then parsed."""
