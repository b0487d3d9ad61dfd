"""On PostgreSQL, a worker hears of a new job without asking."""

import threading

from app.db.database import Database
from app.jobs.storage import notifications
from app.settings import Settings
from tests.support.problems import small
from tests.support.processes import eventually

LISTENERS = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND query = '{}'"


def test_an_accepted_job_rings_and_a_worker_listens_again_after_an_outage(fleet, postgres):
    url = fleet.settings["database_url"] = postgres.new_database()
    server, listeners = fleet.serve("--no-worker"), LISTENERS.format("LISTEN freshshelf_queue")
    heard, stopping = threading.Event(), threading.Event()
    database = Database(Settings(database_url=url), 1)
    listener = threading.Thread(target=notifications.listen, args=(database, heard.set, stopping))
    listener.start()
    try:
        eventually(lambda: fleet.stored(listeners))
        assert not heard.is_set()
        server.submit(small())
        assert heard.wait(60)
    finally:
        stopping.set()
        listener.join()
    eventually(lambda: not fleet.stored(listeners))
    fleet.workers(1)
    [(first,)] = eventually(lambda: fleet.stored(listeners))
    fleet.stored(f"SELECT pg_terminate_backend({first})")
    eventually(lambda: [pid for (pid,) in fleet.stored(listeners) if pid != first])
