"""A sales export as a history."""

from app.importing.history.daily import daily_columns
from app.importing.history.reader import read_history

__all__ = ["daily_columns", "read_history"]
