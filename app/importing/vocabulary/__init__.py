"""The headers that each kind of table may have, and what their fields mean."""
