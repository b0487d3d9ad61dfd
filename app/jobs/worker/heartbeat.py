"""Keeps a running part in touch with the database, in a thread, so that no outage holds it up."""

import logging
import threading
from contextlib import suppress

from app.db.database import Database
from app.db.errors import DatabaseAwayError
from app.jobs.progress import ProgressLog
from app.jobs.storage import parts
from app.jobs.storage.queue import Lease
from app.logs import log

_SECONDS = 0.2
_QUIET_SECONDS = 0.5
"""For a part that has no progress to publish, and only looks for a cancel."""


class Heartbeat:
    """Publishes `progress`, and learns whether the part is `cancelled` or `lost` to another."""

    def __init__(self, database: Database, job_id: str, number: int, lease: Lease) -> None:
        self._database, self._part, self._lease = database, (job_id, number), lease
        self.progress: ProgressLog | None = None
        self.begun = self.cancelled = self.lost = False
        self._over = threading.Event()

    def __enter__(self) -> "Heartbeat":
        threading.Thread(target=self._repeat, name="heartbeat", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()

    def _repeat(self) -> None:
        pause = _SECONDS
        while not (self._over.wait(pause) or self.lost):
            with suppress(DatabaseAwayError):  # The work goes on, and its result waits.
                self._beat()
            pause = _QUIET_SECONDS if self.progress is None else _SECONDS

    def _beat(self) -> None:
        begun, progress = self.begun, self.progress.as_json() if self.progress else None
        heard = parts.heartbeat(self._database, *self._part, progress)
        if heard is None or heard.cancelled:
            self.cancelled = True
        if heard is None or self._over.is_set():
            return
        if heard.lease is None or heard.lease.token != self._lease.token:
            self.lost = True
            log("a part is no longer owned by this worker", logging.WARNING, job=self._part[0])
        elif begun and heard.worker != self._lease.worker:  # A late write of its last worker.
            parts.begin(self._database, *self._part, self._lease.worker)
