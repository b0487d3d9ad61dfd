"""freshshelf worker."""

import os
import signal
import threading
from argparse import Namespace

from app.commands.common import AddParser, load_settings


def register(add_parser: AddParser) -> None:
    parser = add_parser("worker", help="run jobs from the store, with no HTTP service")
    parser.set_defaults(run=run)


def run(_options: Namespace) -> None:
    from app.commands.starting import get_ready
    from app.jobs.database import Database
    from app.jobs.worker import Worker

    settings = load_settings()
    database = Database(settings)
    get_ready(settings, database)
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    worker = Worker(database, settings)
    worker.start()
    stop.wait()
    worker.stop()
    # DBOS parks a thread for each part that was taken over, and Python would wait for it.
    os._exit(0)
