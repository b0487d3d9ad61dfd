"""No accepted job is lost, whatever happens to the one process on SQLite."""

import sqlite3
from contextlib import closing

from tests.support.problems import slow, small
from tests.support.processes import eventually


def stored(fleet, query):
    with closing(sqlite3.connect(fleet.settings["database_url"][len("sqlite:///") :])) as store:
        return store.execute(query).fetchall()


def test_twenty_jobs_finish_after_kill_9(fleet):
    # With so long a timeout, only taking up its own name again can save the running jobs.
    server = fleet.serve(worker_timeout_seconds=3600)
    problems = [slow(2)] * 2 + [small(algorithm="sa", seed=seed) for seed in range(18)]
    ids = [server.submit(problem) for problem in problems]
    assert server.running(ids[1])["status"] == "running"
    server.kill()
    assert ("running",) in stored(fleet, "SELECT status FROM freshshelf_jobs")
    server = fleet.serve(worker_timeout_seconds=3600)
    assert [server.job(job_id, wait=60)["status"] for job_id in ids] == ["succeeded"] * 20


def test_sigterm_hands_jobs_back_and_does_not_count_against_them(fleet):
    server = fleet.serve()
    ids = [server.submit(problem) for problem in (slow(2), slow(2), small())]
    server.running(ids[1])
    server.terminate()
    assert stored(fleet, "SELECT DISTINCT status FROM freshshelf_jobs") == [("queued",)]
    attempts = "SELECT DISTINCT status, recovery_attempts FROM workflow_status"
    assert stored(fleet, attempts) == [("ENQUEUED", 0)]
    assert {line["level"] for line in server.logged()} == {"info"}
    server = fleet.serve()
    assert [server.job(job_id, wait=60)["status"] for job_id in ids] == ["succeeded"] * 3


def test_a_job_that_keeps_killing_its_worker_fails_in_the_end(fleet):
    server = fleet.serve(worker_timeout_seconds=2)
    job_id = server.submit(slow())
    server.running(job_id)
    server.kill()
    with closing(sqlite3.connect(fleet.settings["database_url"][len("sqlite:///") :])) as store:
        store.execute("UPDATE workflow_status SET recovery_attempts = 6")
        store.commit()
    job = fleet.serve(worker_timeout_seconds=2).job(job_id, wait=60)
    assert (job["status"], job["error"]["code"]) == ("failed", "worker_lost")


def test_finished_jobs_expire_and_leave_nothing_behind(fleet):
    server = fleet.serve(job_retention_seconds=1.5, worker_timeout_seconds=2)
    running = server.submit(slow())
    job_id = server.submit(small())
    assert server.job(job_id, wait=60)["status"] == "succeeded"
    eventually(lambda: server.http.get(f"/jobs/{job_id}").status_code == 404)
    eventually(lambda: stored(fleet, "SELECT job_id FROM freshshelf_parts") == [(running,)])
    assert stored(fleet, "SELECT serialization FROM workflow_status") == [("portable_json",)]
