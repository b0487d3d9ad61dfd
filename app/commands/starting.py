"""What `serve` and `worker` both do before they take work."""

import gc
import logging

from app.jobs.database import Database
from app.jobs.errors import StoreAwayError, StoreSetupError
from app.logs import configure_logs, log
from app.settings import Settings
from solver.internal import warm_up


def get_ready(settings: Settings, database: Database) -> None:
    configure_logs(settings)
    try:
        database.ping()
    except StoreAwayError as error:
        # A server may come back. A file that cannot be opened will not mend itself.
        if database.is_sqlite or isinstance(error, StoreSetupError):
            raise
        log("the job store is away; jobs wait for it", logging.WARNING, cause=error.cause)
    warm_up()
    gc.freeze()  # What exists by now lasts, and no collection need look at it.
