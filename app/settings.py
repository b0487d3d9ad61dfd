"""Settings, each read from the variable FRESHSHELF_<NAME>. docs/operations.md explains them."""

from functools import cached_property
from typing import Literal

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from solver import Limits

_LIMITS = Limits()


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="FRESHSHELF_", env_ignore_empty=True, hide_input_in_errors=True
    )

    database_url: SecretStr | None = None
    api_keys: SecretStr | None = None
    allowed_hosts: str = ""
    log_format: Literal["json", "text"] | None = None

    job_slots: PositiveInt = 2
    job_retention_seconds: float = Field(default=7 * 24 * 3600, gt=0, le=1e10)
    worker_timeout_seconds: float = Field(default=15, ge=1)

    max_body_bytes: PositiveInt = 64 * 1024 * 1024
    max_items: PositiveInt = _LIMITS.items
    max_facings: PositiveInt = _LIMITS.facings
    max_shelves: PositiveInt = _LIMITS.shelves
    max_table_entries: PositiveInt = _LIMITS.table_entries
    max_table_work: PositiveInt = _LIMITS.table_work
    max_order_items: PositiveInt = _LIMITS.order_items
    max_simulated_days: PositiveInt = _LIMITS.simulated_days
    max_replayed_days: PositiveInt = _LIMITS.replayed_days
    max_solve_seconds: PositiveFloat = 30
    max_job_seconds: PositiveFloat = 3600
    max_batch_problems: PositiveInt = 10_000
    max_queued_jobs: PositiveInt = 10_000
    max_stored_bytes: PositiveInt = 100 * 1024**3
    memory_budget_bytes: int = Field(default=2 * 1024**3, ge=64 * 1024**2)
    max_header_bytes: PositiveInt = 128 * 1024
    max_header_seconds: PositiveFloat = 10
    max_stall_seconds: PositiveFloat = 30
    max_upload_seconds: PositiveFloat = 900
    max_wait_seconds: PositiveFloat = 300
    max_unread_seconds: PositiveFloat = 60
    max_open_requests: PositiveInt = 1_000
    max_solves: PositiveInt = 64
    solve_threads: PositiveInt = 8
    table_threads: PositiveInt | None = None

    @property
    def limits(self) -> Limits:
        return Limits(
            items=self.max_items,
            facings=self.max_facings,
            shelves=self.max_shelves,
            table_entries=self.max_table_entries,
            table_work=self.max_table_work,
            threads=self.table_threads,
            order_items=self.max_order_items,
            simulated_days=self.max_simulated_days,
            replayed_days=self.max_replayed_days,
        )

    def is_full(self, limit: int, total: int, own: int) -> bool:
        """Whether a key that has `own` of the `total` is refused more.

        One key may use the whole of a limit, but the others still get their equal share of it.
        """
        return total >= limit and own >= limit / max(len(self.keys), 1)

    @cached_property
    def keys(self) -> list[bytes]:
        listed = self.api_keys.get_secret_value().split(",") if self.api_keys else []
        return [key.strip().encode() for key in listed if key.strip()]
