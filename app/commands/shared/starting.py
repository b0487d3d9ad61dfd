"""What `serve` and `worker` both do before they take work, and after."""

import gc
import logging
import os
import sys
from contextlib import suppress
from typing import NoReturn

from app.commands.warming import load_kernels
from app.db.database import Database
from app.db.errors import DatabaseAwayError, DatabaseSetupError
from app.logs import configure_logs, log
from app.memory import tune_allocator
from app.settings import Settings

_SWITCH_SECONDS = 0.0005
_MOST_OPEN_FILES = 65_536


def get_ready(settings: Settings, database: Database) -> None:
    configure_logs(settings)
    tune_allocator()
    _allow_many_connections()
    # A small request hands the GIL over dozens of times, and by default waits 5 ms for each.
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        database.ping()
    except DatabaseAwayError as error:
        # A server may come back. A file that cannot be opened will not mend itself.
        if database.is_sqlite or isinstance(error, DatabaseSetupError):
            raise
        log("the job store is away; jobs wait for it", logging.WARNING, cause=error.cause)
    load_kernels()
    gc.freeze()  # What exists by now lasts, and no collection need look at it.


def leave(status: int) -> NoReturn:
    """Python would wait for threads that never end: DBOS's, and any waiting for the database."""
    sys.stderr.flush()
    os._exit(status)


def _allow_many_connections() -> None:
    """The usual 1,024 files are fewer than two keys may have open."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        most = _MOST_OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _MOST_OPEN_FILES)
        if 0 <= soft < most:
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))
