"""No accepted job is lost, whatever happens to the one process on SQLite."""

import resource
import stat
import time

from tests.support.problems import slow, small
from tests.support.processes import eventually


def test_twenty_jobs_finish_after_kill_9(fleet):
    # With so long a timeout, only taking up its own name again can save the running jobs.
    server = fleet.serve(worker_timeout_seconds=3600)
    problems = [slow(2)] * 2 + [small(algorithm="sa", seed=seed) for seed in range(18)]
    ids = [server.submit(problem) for problem in problems]
    assert server.running(ids[1])["status"] == "running"
    server.kill()
    assert ("running",) in fleet.stored("SELECT status FROM freshshelf_jobs")
    server = fleet.serve(worker_timeout_seconds=3600)
    assert [server.job(job_id, wait=60)["status"] for job_id in ids] == ["succeeded"] * 20


def test_sigterm_hands_jobs_back_and_does_not_count_against_them(fleet):
    server = fleet.serve()
    ids = [server.submit(problem) for problem in (slow(2), slow(2), small())]
    server.running(ids[1])
    server.terminate()
    assert fleet.stored("SELECT DISTINCT status FROM freshshelf_jobs") == [("queued",)]
    attempts = "SELECT DISTINCT status, recovery_attempts FROM workflow_status"
    assert fleet.stored(attempts) == [("ENQUEUED", 0)]
    assert {line["level"] for line in server.logged()} == {"info"}
    server = fleet.serve()
    assert [server.job(job_id, wait=60)["status"] for job_id in ids] == ["succeeded"] * 3


def test_finished_jobs_expire_and_leave_nothing_behind(fleet):
    server = fleet.serve(job_retention_seconds=1.5, worker_timeout_seconds=2)
    running = server.submit(slow())
    job_id = server.submit(small())
    assert server.job(job_id, wait=60)["status"] == "succeeded"
    eventually(lambda: server.http.get(f"/jobs/{job_id}").status_code == 404)
    eventually(lambda: fleet.stored("SELECT job_id FROM freshshelf_parts") == [(running,)])
    assert fleet.stored("SELECT serialization FROM workflow_status") == [("portable_json",)]


def test_a_lone_server_that_sleeps_goes_on_with_its_job(fleet):
    server = fleet.serve(worker_timeout_seconds=1)
    job_id = server.submit(slow())
    server.running(job_id)
    for _ in range(4):
        with server.frozen():
            time.sleep(1.2)
        time.sleep(0.3)
    assert fleet.stored("SELECT status, recovery_attempts FROM workflow_status") == [("PENDING", 1)]
    assert "took over" not in server.output


def test_health_fails_while_the_store_cannot_grow(fleet, tmp_path):
    server = fleet.serve()
    assert server.job(server.submit(small()), wait=60)["status"] == "succeeded"
    files = list(tmp_path.glob("jobs.sqlite*"))
    assert {stat.S_IMODE(file.stat().st_mode) for file in files} == {0o600}
    most = resource.prlimit(server.popen.pid, resource.RLIMIT_FSIZE)
    written = (tmp_path / "jobs.sqlite-wal").stat().st_size
    resource.prlimit(server.popen.pid, resource.RLIMIT_FSIZE, (written, most[1]))
    eventually(lambda: server.http.get("/health").status_code == 503)
    assert server.http.post("/jobs", json=small()).status_code == 503
    assert server.http.post("/solve", json=small()).status_code == 200
    assert "disk I/O error" in server.output
    resource.prlimit(server.popen.pid, resource.RLIMIT_FSIZE, most)
    eventually(lambda: server.http.get("/health").status_code == 200)
    assert server.job(server.submit(small()), wait=60)["status"] == "succeeded"
