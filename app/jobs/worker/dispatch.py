"""Takes parts from the DBOS queue and runs them. A process has at most one worker."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from dbos import DBOS, DBOSPortableJSONSerializer, WorkflowSerializationFormat, WorkflowStatus

from app.db.database import Database
from app.db.engines import patient_engine
from app.db.errors import DatabaseAwayError
from app.db.tables import APPLICATION, APPLICATION_VERSION, QUEUE, WORKFLOW, workflow_id
from app.jobs.storage import notifications, parts
from app.jobs.worker import upkeep
from app.jobs.worker.identity import claim_name
from app.jobs.worker.run import Workplace, run_part
from app.logs import log, logger
from app.memory import MemoryPool
from app.settings import Settings

_MOST_RECOVERIES = 5
_POLL_SECONDS, _POLL_SECONDS_IF_NOTIFIED = 0.1, 1.0
"""Ten polls a second take a tenth of a core, with PostgreSQL's part."""
_BEATS_IN_A_TIMEOUT = 8
_STRANDED_SECONDS = 3
_STOP_SECONDS = 2


class Worker:
    def __init__(self, settings: Settings, memory: MemoryPool) -> None:
        # One connection for each slot, the spare one included, and three for the chores.
        database = self._database = Database(settings, settings.job_slots + 4)
        self._settings, self._name = settings, claim_name(database)
        self._place = Workplace(self._name, database, settings, memory)
        self._stopping = self._place.stopping
        self._engine = patient_engine(database.url)
        self._launched = self._away = False
        self._heard: tuple[float, float] | None = None
        """The first and the last of its latest unbroken run of heartbeats."""
        self._active: list[str] = []
        self._idle_since: dict[str, float] = {}
        self._register()

    def start(self) -> None:
        """Returns at once. The worker waits for the database if it has to."""
        chores: dict[str, Callable[[], None]] = {"heartbeat": self._beat, "upkeep": self._keep_up}
        if not self._database.is_sqlite:
            chores["notifications"] = partial(
                notifications.listen, self._database, self.wake, self._stopping
            )
        for name, chore in chores.items():
            threading.Thread(target=self._repeat, args=[chore], name=name, daemon=True).start()

    def stop(self) -> None:
        """Break off the running parts, and put them back in the queue.

        If the database does not answer soon, they are left to be recovered like a dead worker's.
        """
        self._stopping.set()
        for step in (DBOS.destroy, self._hand_back):
            thread = threading.Thread(target=step, name="stopping", daemon=True)
            thread.start()
            thread.join(_STOP_SECONDS)
        log("worker stopped", worker=self._name)

    def wake(self) -> None:
        """Look at the queue now, and not at the next poll."""
        if self._launched and not self._stopping.is_set():
            DBOS.wake_queue(QUEUE)

    def _hand_back(self) -> None:
        with suppress(DatabaseAwayError):
            upkeep.hand_back(self._database, self._name)

    def _register(self) -> None:
        @DBOS.step(name="solve_part")
        def solve_part(job_id: str, number: int) -> None:
            run_part(self._place, job_id, number)

        @DBOS.workflow(
            name=WORKFLOW,
            max_recovery_attempts=_MOST_RECOVERIES,
            serialization_type=WorkflowSerializationFormat.PORTABLE,
        )
        def workflow(ticket: dict[str, Any]) -> None:
            self._active.append(name := workflow_id(ticket["job"], ticket["part"]))
            try:
                solve_part(ticket["job"], ticket["part"])
            finally:
                self._active.remove(name)
            threading.Timer(0.02, self.wake).start()  # The slot is free only after this returns.

    def _launch(self) -> None:
        upkeep.send_heartbeat(self._database, self._name)
        left_over = self._own(upkeep.pending_parts(self._database))
        parts.release(self._database, left_over, [self._name])
        DBOS(
            config={
                "name": APPLICATION,
                "application_version": APPLICATION_VERSION,
                "executor_id": self._name,
                "system_database_url": self._database.url.render_as_string(),
                "system_database_engine": self._engine,
                "serializer": DBOSPortableJSONSerializer(),
                "run_migrations": False,
                "log_level": "WARNING",
            }
        )
        slots = self._settings.job_slots
        pause = _POLL_SECONDS if self._database.is_sqlite else _POLL_SECONDS_IF_NOTIFIED
        try:
            # Before the launch, which would otherwise start on the queue as it was last set.
            with self._database.reachable():
                self._database.queue.register_queue(
                    QUEUE,
                    partition_worker_concurrency=slots,
                    worker_concurrency=slots + 1,  # So that one key never takes every slot.
                    polling_interval_sec=pause,
                    on_conflict="always_update",
                )
            DBOS.launch()
        except Exception:
            DBOS.destroy()
            raise
        self._launched = True
        log("worker started", worker=self._name, slots=slots)

    def _beat(self) -> None:
        try:
            now = upkeep.send_heartbeat(self._database, self._name)
        except DatabaseAwayError as error:
            if not self._away:
                log("the job store is away", logging.WARNING, cause=error.cause)
            self._away = True
            return
        first, last = self._heard or (-math.inf, now)
        # What silenced this worker, an outage or a laptop's sleep, may have silenced the others.
        if self._away or now - last > self._settings.worker_timeout_seconds / 2:
            first = now
        if self._away:
            log("the job store is back")
        self._heard, self._away = (first, now), False

    def _keep_up(self) -> None:
        database, timeout = self._database, self._settings.worker_timeout_seconds
        if not self._launched:
            self._launch()
        pending = upkeep.pending_parts(database)
        first, last = self._heard or (0, 0)
        if last - first >= timeout:
            upkeep.recover_from_dead(database, pending, self._name, last - timeout)
        upkeep.requeue(database, self._name, self._stranded(pending))
        upkeep.give_batches_a_turn(database)
        upkeep.clear_ended(database)
        upkeep.expire(database, self._settings.job_retention_seconds)

    def _own(self, pending: list[WorkflowStatus]) -> list[str]:
        return [each.workflow_id for each in pending if each.executor_id == self._name]

    def _stranded(self, pending: list[WorkflowStatus]) -> list[str]:
        """Parts that DBOS gave to this worker and then dropped, as when a write of its failed."""
        now, idle = time.monotonic(), set(self._own(pending)).difference(self._active)
        self._idle_since = {name: self._idle_since.get(name, now) for name in idle}
        return [name for name, since in self._idle_since.items() if now - since > _STRANDED_SECONDS]

    def _repeat(self, chore: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                chore()
            except DatabaseAwayError:
                pass  # The heartbeat reports it.
            except Exception:
                if not self._stopping.is_set():
                    logger.exception("a worker's chore failed")
            self._stopping.wait(min(self._settings.worker_timeout_seconds / _BEATS_IN_A_TIMEOUT, 2))
