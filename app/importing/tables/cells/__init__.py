"""A table's cells as numbers, dates, weekdays and texts."""
