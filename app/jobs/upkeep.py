"""What DBOS leaves to us: noticing dead workers, and forgetting what is over."""

import logging

import sqlalchemy as sa
from dbos import DBOS, WorkflowStatus
from sqlalchemy.dialects import postgresql, sqlite

from app.batches.lines import error_json
from app.jobs import parts
from app.jobs.database import Database
from app.jobs.tables import QUEUE, WORKFLOW, jobs, part_of, workers
from app.logs import log
from solver import Fault

_AT_A_TIME = 200
_CRASHED = Fault(
    "worker_lost", "", "Every worker that took this up died, perhaps for lack of memory."
)


def send_heartbeat(database: Database, worker: str) -> None:
    with database.transaction() as connection:
        insert = (sqlite if database.is_sqlite else postgresql).insert(workers)
        connection.execute(
            insert.values(id=worker, seen_at=database.now).on_conflict_do_update(
                index_elements=[workers.c.id], set_={"seen_at": database.now}
            )
        )


def recover_from_dead(database: Database, timeout: float) -> None:
    # In this order, a worker that has just started is never taken for dead.
    pending = _workflows(database, ["PENDING"], None)
    with database.transaction() as connection:
        connection.execute(workers.delete().where(workers.c.seen_at < database.now - timeout))
        alive = set(connection.scalars(sa.select(workers.c.id)))
    dead = sorted({each.executor_id for each in pending if each.executor_id} - alive)
    if dead:
        recovered = [handle.workflow_id for handle in DBOS.recover_workflows(dead)]
        parts.release(database, recovered, dead)
        log("took over from dead workers", logging.WARNING, workers=dead, parts=len(recovered))


def hand_back(database: Database, worker: str) -> None:
    """After an orderly stop. Resuming, unlike recovery, does not count against a part."""
    with database.reachable():
        mine = database.queue.list_workflows(
            status="PENDING", executor_id=worker, load_input=False, load_output=False
        )
        unfinished = [each.workflow_id for each in mine]
        if unfinished:
            parts.release(database, unfinished, [worker])
            database.queue.resume_workflows(unfinished, queue_name=QUEUE)
    with database.transaction() as connection:
        connection.execute(workers.delete().where(workers.c.id == worker))


def clear_ended(database: Database) -> None:
    """Fail the parts that DBOS gave up on, and drop its records: ours hold the results."""
    statuses = ["SUCCESS", "CANCELLED", "ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]
    ended = _workflows(database, statuses, _AT_A_TIME)
    for each in ended:
        if each.status not in ("SUCCESS", "CANCELLED"):
            log("gave up on a part", logging.ERROR, part=each.workflow_id, cause=each.status)
            outcome = parts.Outcome(error=error_json([_CRASHED], 500))
            parts.finish(database, *part_of(each.workflow_id), outcome)
    if ended:
        with database.reachable():
            database.queue.delete_workflows([each.workflow_id for each in ended])


def expire(database: Database, retention: float) -> None:
    old = sa.select(jobs.c.id).where(jobs.c.finished_at <= database.now - retention)
    with database.transaction() as connection:
        if expired := connection.scalars(old.limit(_AT_A_TIME)).all():
            connection.execute(jobs.delete().where(jobs.c.id.in_(expired)))


def _workflows(database: Database, statuses: list[str], limit: int | None) -> list[WorkflowStatus]:
    with database.reachable():
        return database.queue.list_workflows(
            name=WORKFLOW, status=statuses, limit=limit, load_input=False, load_output=False
        )
