"""`daily_columns`, where the replay's benchmark imports it from."""

from app.importing.history import daily_columns as daily_columns
