"""freshshelf worker."""

import signal
import time
from argparse import Namespace

from app.commands.shared.common import AddParser, load_settings


def register(add_parser: AddParser) -> None:
    parser = add_parser("worker", help="run jobs from the store, with no HTTP service")
    parser.set_defaults(run=run)


def run(_options: Namespace) -> None:
    from app.commands.shared.starting import get_ready, leave
    from app.db.database import Database
    from app.jobs.worker.dispatch import Worker
    from app.memory import MemoryBudget

    settings = load_settings()
    database = Database(settings, 1)
    get_ready(settings, database)
    database.engine.dispose()
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda caught, _frame: signals.append(caught))
    worker = Worker(settings, MemoryBudget(settings).work)
    worker.start()
    # Any thread may get the signal, and Python runs its handler only when this one wakes.
    while not signals:
        time.sleep(0.1)
    worker.stop()
    leave(0)
