"""The exact method under `keep_together` and `min_fill`."""
