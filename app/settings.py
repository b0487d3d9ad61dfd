"""Settings, each read from the variable FRESHSHELF_<NAME>. docs/operations.md explains them."""

from pydantic import PositiveFloat, PositiveInt
from pydantic_settings import BaseSettings, SettingsConfigDict

from solver import Limits

_LIMITS = Limits()


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="FRESHSHELF_", env_ignore_empty=True, hide_input_in_errors=True
    )

    max_body_bytes: PositiveInt = 64 * 1024 * 1024
    max_items: PositiveInt = _LIMITS.items
    max_facings: PositiveInt = _LIMITS.facings
    max_shelves: PositiveInt = _LIMITS.shelves
    max_table_entries: PositiveInt = _LIMITS.table_entries
    max_table_work: PositiveInt = _LIMITS.table_work
    max_solve_seconds: PositiveFloat = 30
    max_solves: PositiveInt = 64
    solve_threads: PositiveInt = 8

    @property
    def limits(self) -> Limits:
        return Limits(
            items=self.max_items,
            facings=self.max_facings,
            shelves=self.max_shelves,
            table_entries=self.max_table_entries,
            table_work=self.max_table_work,
        )
