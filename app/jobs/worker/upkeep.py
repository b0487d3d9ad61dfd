"""What DBOS leaves to us: noticing dead workers, and forgetting what is over."""

import logging
from contextlib import suppress

import sqlalchemy as sa
from dbos import DBOS, WorkflowStatus
from dbos import error as dbos_errors
from sqlalchemy.dialects import postgresql, sqlite

from app.db.database import Database
from app.db.tables import QUEUE, WORKFLOW, jobs, part_of, workers
from app.db.tables import parts as part_rows
from app.jobs.batches.lines import error_json
from app.jobs.kinds import BATCH_KINDS
from app.jobs.storage import parts
from app.jobs.storage.queue import put_first
from app.logs import log
from solver import Fault

_AT_A_TIME = 200
_CRASHED = Fault(
    "worker_lost", "", "Every worker that took this up died, perhaps for lack of memory."
)


def send_heartbeat(database: Database, worker: str) -> float:
    """Returns its time, by the database's clock."""
    with database.transaction() as connection:
        insert = (sqlite if database.is_sqlite else postgresql).insert(workers)
        seen_at: float = connection.execute(
            insert.values(id=worker, seen_at=database.now)
            .on_conflict_do_update(index_elements=[workers.c.id], set_={"seen_at": database.now})
            .returning(workers.c.seen_at)
        ).scalar_one()
    return seen_at


def pending_parts(database: Database) -> list[WorkflowStatus]:
    """Those that DBOS has given to a worker."""
    return _workflows(database, ["PENDING"], None)


def recover_from_dead(
    database: Database, pending: list[WorkflowStatus], own_name: str, silent_since: float
) -> None:
    """`pending` is read first, so that a worker that has just started is never taken for dead."""
    with database.transaction() as connection:
        connection.execute(workers.delete().where(workers.c.seen_at < silent_since))
        alive = {own_name, *connection.scalars(sa.select(workers.c.id))}
    dead = sorted({each.executor_id for each in pending if each.executor_id} - alive)
    if dead:
        recovered = [handle.workflow_id for handle in DBOS.recover_workflows(dead)]
        parts.release(database, recovered, dead)
        log("took over from dead workers", logging.WARNING, workers=dead, parts=len(recovered))


def requeue(database: Database, worker: str, workflows: list[str]) -> None:
    """Resuming, unlike recovery, does not count against a part."""
    if workflows:
        parts.release(database, workflows, [worker])
        with database.reachable():
            database.queue.resume_workflows(workflows, queue_name=QUEUE)


def hand_back(database: Database, worker: str) -> None:
    """After an orderly stop."""
    with database.reachable():
        mine = database.queue.list_workflows(
            status="PENDING", executor_id=worker, load_input=False, load_output=False
        )
    requeue(database, worker, [each.workflow_id for each in mine])
    with database.transaction() as connection:
        connection.execute(workers.delete().where(workers.c.id == worker))


def clear_ended(database: Database) -> None:
    """Fail the parts that DBOS gave up on, and drop its records: ours hold the results."""
    statuses = ["SUCCESS", "CANCELLED", "ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"]
    while ended := _workflows(database, statuses, _AT_A_TIME):
        over = [each.workflow_id for each in ended if _settle(database, each)]
        with database.reachable():
            database.queue.delete_workflows(over)
        if len(over) < _AT_A_TIME:
            return


def _settle(database: Database, workflow: WorkflowStatus) -> bool:
    """Whether its part is over."""
    name = workflow.workflow_id
    if workflow.status in ("SUCCESS", "CANCELLED") or not parts.look_up(database, *part_of(name)):
        return True
    if workflow.status == "ERROR":  # A part records its own errors, so this is the database's.
        log("trying a part again", logging.WARNING, part=name)
        with database.reachable(), suppress(dbos_errors.DBOSException):  # Done by another.
            database.queue.rewind_workflow(name, queue_name=QUEUE)
        return False
    log("gave up on a part", logging.ERROR, part=name, cause=workflow.status)
    parts.finish(database, *part_of(name), parts.Outcome(error=error_json([_CRASHED], 500)))
    return True


def give_batches_a_turn(database: Database) -> None:
    """Single jobs pass a batch. If none of an owner's chunks is running, the next goes first."""
    unfinished = jobs.c.finished_at.is_(None), jobs.c.kind.in_(BATCH_KINDS), ~part_rows.c.done
    with database.transaction() as connection:
        stalled = connection.scalars(
            sa.select(sa.func.min(jobs.c.id))
            .join_from(jobs, part_rows)
            .where(*unfinished)
            .group_by(jobs.c.owner)
            .having(sa.func.count(part_rows.c.worker) == 0)
        ).all()
        for job_id in stalled:
            waiting = part_rows.c.job_id == job_id, ~part_rows.c.done
            number = connection.scalar(sa.select(sa.func.min(part_rows.c.number)).where(*waiting))
            put_first(connection, job_id, number or 0)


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
