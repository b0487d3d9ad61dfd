"""Keys, kinds of job and faulty jobs beside each other, on both databases."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.problems import batch, item, slow, small
from tests.support.processes import Fleet, bearer, eventually

NORTH, SOUTH = bearer("north"), bearer("south")


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def fleet(request, compiled, tmp_path_factory):
    settings = {"api_keys": "north,south", "worker_timeout_seconds": 2, "job_slots": 1}
    if request.param == "postgres":
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
    with Fleet(tmp_path_factory.mktemp("sharing"), **settings) as processes:
        processes.api = processes.serve(
            "--no-worker", max_queued_jobs=8, max_stored_bytes=5_000_000, max_job_seconds=7200
        )
        processes.api.http.headers.update(NORTH)
        [processes.worker] = processes.workers(1, max_job_seconds=7200)
        yield processes


@pytest.fixture
def api(fleet):
    yield fleet.api
    for key in (NORTH, SOUTH):
        for job in fleet.api.http.get("/jobs?limit=500", headers=key).json()["jobs"]:
            fleet.api.http.delete(f"/jobs/{job['id']}", headers=key)


def test_one_key_fills_the_queue_and_another_is_served(api):
    api.running(api.submit(slow(7200)))
    statuses = [api.http.post("/jobs", json=slow()).status_code for _ in range(9)]
    assert statuses == [202] * 8 + [429]
    job_id = api.submit(small(), headers=SOUTH)
    assert api.job(job_id, wait=60, headers=SOUTH)["status"] == "succeeded"
    assert len(api.http.get("/jobs?status=running").json()["jobs"]) == 1


def test_single_jobs_do_not_starve_a_batch(api):
    api.running(first := api.submit(slow()))
    night = api.submit(batch([small()]), "/batches")
    for _ in range(3):
        api.submit(slow())
    time.sleep(1)
    api.http.post(f"/jobs/{first}/cancel")

    def ended():
        for job in api.http.get("/jobs?status=running").json()["jobs"]:
            if job["kind"] == "solve":
                api.submit(slow())  # There is always a single job waiting.
                api.http.post(f"/jobs/{job['id']}/cancel")
        return api.job(night)["status"] == "succeeded"

    eventually(ended)


def test_the_waiting_chunks_of_a_running_batch_count_as_queued(api):
    night = api.submit(batch([slow()] * 3), "/batches")
    eventually(lambda: api.job(night)["status"] == "running")
    assert api.metric("oldest_queued_job_seconds") > 0


def test_a_large_plan_comes_whole_and_counts_against_the_stored_bytes(api):
    items = [item(str(number), name="Möhre\u2028🥕" * 20) for number in range(6000)]
    job_id = api.submit({"items": items, "shelf_width": 2000})
    plan = api.job(job_id, wait=60)["result"]
    assert [row["name"] for row in plan["items"]] == [items[0]["name"]] * 6000
    assert api.results(job_id) == [{"id": job_id, "result": plan}]
    stored = api.metric("stored_bytes")
    assert stored == pytest.approx(
        len(json.dumps(plan, ensure_ascii=False, separators=(",", ":")).encode()), rel=0.01
    )

    def refused():
        return (answer := api.http.post("/jobs", json=small())).status_code == 429 and answer.json()

    assert "the limit is 5,000,000" in eventually(refused)["detail"]
    api.submit(small(), headers=SOUTH)
    api.http.delete(f"/jobs/{job_id}")
    api.submit(small())


def test_the_key_of_an_expired_job_is_free_before_the_sweep(api, fleet):
    key = {"Idempotency-Key": "again"}
    old = api.job(api.submit(small(), headers=key), wait=60)["id"]
    fleet.worker.terminate()
    fleet.stored("UPDATE freshshelf_jobs SET finished_at = 1")
    assert api.submit(small(), headers=key) != old
    [fleet.worker] = fleet.workers(1, max_job_seconds=7200)


def test_what_is_refused_while_the_jobs_are_locked_is_not_stored_later(api, fleet):
    is_sqlite = fleet.settings["database_url"].startswith("sqlite")
    with fleet.store() as store, ThreadPoolExecutor(3) as pool:
        store.execute("BEGIN IMMEDIATE" if is_sqlite else "LOCK freshshelf_jobs IN EXCLUSIVE MODE")
        posts = [
            pool.submit(api.http.post, "/jobs", json=small(), headers=k) for k in (NORTH, SOUTH)
        ]
        assert api.http.get("/health").status_code == 503
        assert [post.result().status_code for post in posts] == [503, 503]
    assert ("database is locked" if is_sqlite else "lock timeout") in api.output
    eventually(lambda: api.http.get("/health").status_code == 200)
    only = api.job(api.submit(small()), wait=60)["id"]
    assert fleet.stored("SELECT id FROM freshshelf_jobs") == [(only,)]


def test_a_part_that_dbos_dropped_or_failed_runs_after_all(api, fleet):
    [(name,)] = fleet.stored("SELECT id FROM freshshelf_workers")
    api.running(blocker := api.submit(slow()))
    ids = {status: api.submit(small()) for status in ("PENDING", "ERROR")}
    for status, job_id in ids.items():
        fleet.stored(
            f"UPDATE workflow_status SET status = '{status}', executor_id = '{name}' "
            f"WHERE workflow_uuid = '{job_id}.0'"
        )
    api.http.post(f"/jobs/{blocker}/cancel")
    assert [api.job(job_id, wait=60)["status"] for job_id in ids.values()] == ["succeeded"] * 2


def test_a_batch_that_kills_its_worker_fails_alone(api, fleet):
    fleet.worker.terminate()
    killer = api.submit(batch([slow()]), "/batches")
    neighbour = api.submit(slow(2), headers=SOUTH)
    fleet.stored("UPDATE workflow_status SET recovery_attempts = 4")  # Both have two lives left.
    running = "SELECT job_id FROM freshshelf_parts WHERE worker IS NOT NULL AND NOT done"
    for _ in range(2):
        [worker] = fleet.workers(1)
        assert eventually(lambda: (killer,) in (now := fleet.stored(running)) and now) == [
            (killer,)
        ]
        time.sleep(0.5)
        worker.kill()
    [fleet.worker] = fleet.workers(1, max_job_seconds=7200)
    assert api.results(killer)[0]["error"]["code"] == "worker_lost"
    assert api.job(neighbour, wait=60, headers=SOUTH)["status"] == "succeeded"
