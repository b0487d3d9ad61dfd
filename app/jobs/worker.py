"""Takes parts from the DBOS queue and runs them. A process has at most one worker."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dbos import DBOS, DBOSPortableJSONSerializer, WorkflowSerializationFormat

from app.jobs import upkeep
from app.jobs.database import Database
from app.jobs.errors import StoreAwayError
from app.jobs.identity import claim_name
from app.jobs.run import PartRun
from app.jobs.tables import APPLICATION, APPLICATION_VERSION, QUEUE, WORKFLOW
from app.logs import log, logger
from app.settings import Settings

_MOST_RECOVERIES = 5
_POLL_SECONDS = 0.1
_BEATS_IN_A_TIMEOUT = 8


class Worker:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._name = claim_name(database)
        self._stopping = threading.Event()
        self._launched = False
        self._trust_from = 0.0
        self._register()

    def start(self) -> None:
        """Returns at once. The worker waits for the database if it has to."""
        for name, chore in (("heartbeat", self._beat), ("upkeep", self._keep_up)):
            threading.Thread(target=self._repeat, args=[chore], name=name, daemon=True).start()

    def stop(self) -> None:
        """Break off the running parts, and put them back in the queue."""
        self._stopping.set()
        DBOS.destroy()
        with suppress(StoreAwayError):  # Then they are recovered like a dead worker's.
            upkeep.hand_back(self._database, self._name)
        log("worker stopped", worker=self._name)

    def wake(self) -> None:
        """Look at the queue now, and not at the next poll."""
        if self._launched and not self._stopping.is_set():
            DBOS.wake_queue(QUEUE)

    def _register(self) -> None:
        @DBOS.step(name="solve_part")
        def solve_part(job_id: str, number: int) -> None:
            PartRun(self._database, self._settings, self._stopping, job_id, number).run()

        @DBOS.workflow(
            name=WORKFLOW,
            max_recovery_attempts=_MOST_RECOVERIES,
            serialization_type=WorkflowSerializationFormat.PORTABLE,
        )
        def run_part(ticket: dict[str, Any]) -> None:
            solve_part(ticket["job"], ticket["part"])
            threading.Timer(0.02, self.wake).start()  # The slot is free only after this returns.

    def _launch(self) -> None:
        upkeep.send_heartbeat(self._database, self._name)
        DBOS(
            config={
                "name": APPLICATION,
                "application_version": APPLICATION_VERSION,
                "executor_id": self._name,
                "system_database_url": self._database.url.render_as_string(),
                "system_database_engine": self._database.engine,
                "serializer": DBOSPortableJSONSerializer(),
                "log_level": "WARNING",
            }
        )
        try:
            DBOS.launch()
            DBOS.register_queue(
                QUEUE,
                worker_concurrency=self._settings.job_slots,
                polling_interval_sec=_POLL_SECONDS,
                on_conflict="always_update",
            )
        except Exception:
            DBOS.destroy()
            raise
        self._launched = True
        log("worker started", worker=self._name, slots=self._settings.job_slots)

    def _beat(self) -> None:
        try:
            upkeep.send_heartbeat(self._database, self._name)
        except StoreAwayError as error:
            # Nobody's heart could be heard, so the others get time to speak up again.
            if time.monotonic() >= self._trust_from:
                log("the job store is away", logging.WARNING, cause=error.cause)
            self._trust_from = time.monotonic() + self._settings.worker_timeout_seconds

    def _keep_up(self) -> None:
        if not self._launched:
            self._launch()
        if time.monotonic() >= self._trust_from:
            upkeep.recover_from_dead(self._database, self._settings.worker_timeout_seconds)
        upkeep.clear_ended(self._database)
        upkeep.expire(self._database, self._settings.job_retention_seconds)

    def _repeat(self, chore: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                chore()
            except StoreAwayError:
                pass  # The heartbeat reports it.
            except Exception:
                if not self._stopping.is_set():
                    logger.exception("a worker's chore failed")
            self._stopping.wait(min(self._settings.worker_timeout_seconds / _BEATS_IN_A_TIMEOUT, 2))
