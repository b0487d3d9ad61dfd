"""Several processes on a real PostgreSQL, and what happens when each of them fails."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.problems import batch, slow, small
from tests.support.processes import Fleet, eventually


@pytest.fixture
def fleet(compiled, postgres, tmp_path):
    with Fleet(tmp_path, database_url=postgres.new_database(), worker_timeout_seconds=2) as each:
        yield each


def holders(fleet):
    with psycopg.connect(fleet.settings["database_url"]) as connection:
        query = "SELECT worker FROM freshshelf_parts WHERE NOT done AND worker IS NOT NULL"
        return {worker for (worker,) in connection.execute(query)}


def name_of(worker):
    return next(line["worker"] for line in worker.logged() if "worker" in line)


def assert_one_result_each(server, job_id, stores):
    lines = server.results(job_id)
    assert [line["id"] for line in lines] == [f"store-{number}" for number in range(stores)]
    assert all("result" in line for line in lines)
    job = server.job(job_id, wait=60)
    assert (job["status"], job["progress"]["stores_done"]) == ("succeeded", stores)


def test_a_batch_outlives_a_worker_and_the_api_node(fleet):
    doomed, survivor = fleet.workers(2)
    api = fleet.serve("--no-worker")
    job_id = api.submit(batch([slow(0.2)] * 64), "/batches")
    eventually(lambda: api.job(job_id)["progress"]["stores_done"] and len(holders(fleet)) == 2)
    doomed.kill()
    api.kill()
    assert_one_result_each(fleet.serve("--no-worker"), job_id, 64)
    [takeover] = [line for line in survivor.logged() if "took over" in line["message"]]
    assert takeover["workers"] == [name_of(doomed)]


def test_a_frozen_worker_that_wakes_does_no_harm(fleet):
    workers = {name_of(worker): worker for worker in fleet.workers(2)}
    api = fleet.serve("--no-worker")
    job_id = api.submit(slow())
    api.running(job_id)
    [frozen] = holders(fleet)
    workers[frozen].popen.send_signal(signal.SIGSTOP)
    successor = eventually(lambda: holders(fleet) - {frozen})
    workers[frozen].popen.send_signal(signal.SIGCONT)
    workers[frozen].await_output("no longer owned")
    with workers[frozen].frozen():
        time.sleep(0.2)
    assert workers[frozen].terminate() == 0  # Just after SIGCONT, any thread may get the signal.
    assert holders(fleet) == successor
    api.http.post(f"/jobs/{job_id}/cancel")
    assert api.job(job_id, wait=60)["result"]["stop_reason"] == "cancelled"


def test_everything_recovers_when_the_database_returns(fleet, postgres):
    server = fleet.serve()
    job_id = server.submit(batch([slow(0.1)] * 32), "/batches")
    eventually(lambda: server.job(job_id)["progress"]["stores_done"])
    postgres.stop()
    try:
        latecomer = fleet.serve()
        for node in (server, latecomer):
            for response in (
                node.http.get(f"/jobs/{job_id}"),
                node.http.post("/jobs", json=small()),
                node.http.get("/health"),
            ):
                assert (response.status_code, response.headers["retry-after"]) == (503, "5")
            assert node.http.post("/solve", json=small()).json()["status"] == "optimal"
            assert node.http.get("/health/live").status_code == 200
            assert "freshshelf_store_up 0.0" in node.http.get("/metrics").text
    finally:
        postgres.start()
    assert_one_result_each(server, job_id, 32)
    latecomer.await_output("worker started")
    latecomer.kill()
    assert server.job(server.submit(small()), wait=90)["status"] == "succeeded"
    assert "unguessable" not in server.output + latecomer.output


def test_two_api_nodes_share_an_idempotency_key(fleet):
    nodes = [fleet.serve("--no-worker") for _ in range(2)]
    key = {"Idempotency-Key": "once"}
    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(lambda node: node.submit(small(), headers=key), nodes * 4))) == 1
