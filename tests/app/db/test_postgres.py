"""Several processes on a real PostgreSQL, and what happens when each of them fails."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.problems import batch, slow, small
from tests.support.processes import Fleet, bearer, eventually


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


def test_a_search_goes_on_while_the_database_is_frozen(fleet, postgres):
    server = fleet.serve()
    job_id = server.submit(slow())
    server.running(job_id)
    with postgres.frozen():
        time.sleep(0.5)  # By now its report of progress hangs.
        before = server.cpu_seconds()
        eventually(lambda: server.cpu_seconds() > before + 1.5, 30)
    server.http.post(f"/jobs/{job_id}/cancel")
    assert server.job(job_id, wait=60)["result"]["stop_reason"] == "cancelled"
    assert "took over" not in server.output

    database = fleet.settings["database_url"]
    with psycopg.connect(database, autocommit=True) as admin:
        for value, status in (("on", 503), ("off", 200)):
            name = database.rpartition("/")[2]
            admin.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = {value}")
            admin.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
                "WHERE datname = current_database() AND pid <> pg_backend_pid()"
            )
            assert server.http.get("/health").status_code == status
    assert "read-only transaction" in server.output
    assert server.job(server.submit(small()), wait=60)["status"] == "succeeded"


def test_the_pause_after_an_outage_does_not_grow_and_sigterm_does_not_wait(fleet, postgres):
    leaving, staying = fleet.workers(2)
    postgres.stop()
    try:
        ends = time.monotonic() + 7
        leaving.await_output("the job store is away")
        leaving.popen.terminate()
        assert leaving.popen.wait(10) == 0
        time.sleep(max(ends - time.monotonic(), 0))
    finally:
        postgres.start()
    staying.await_output("the job store is back")
    assert "(attempt 3)" not in staying.output  # DBOS doubles its pause with each.


def test_ctrl_c_ends_a_server_whose_job_was_taken_over(fleet):
    server = fleet.serve()
    server.running(server.submit(slow()))
    with server.frozen():
        fleet.workers(1)[0].await_output("took over")
    server.await_output("no longer owned")
    server.popen.send_signal(signal.SIGINT)
    assert server.popen.wait(20) == 130


def test_a_store_of_format_1_is_migrated(fleet):
    old = fleet.serve("--no-worker", api_keys="north")
    job_id = old.submit(batch([small()] * 3), "/batches", headers=bearer("north"))
    size = old.metric("stored_bytes", headers=bearer("north"))
    old.kill()
    with psycopg.connect(fleet.settings["database_url"]) as connection:
        connection.execute(
            "ALTER TABLE freshshelf_jobs DROP request_bytes, DROP result_bytes;"
            "ALTER TABLE freshshelf_format DROP checked_at;"
            "UPDATE freshshelf_format SET version = 1;"
            "UPDATE dbos.workflow_status SET queue_partition_key = NULL"
        )
    server = fleet.serve("--no-worker", api_keys="north")
    server.http.headers.update(bearer("north"))
    assert server.metric("stored_bytes") == size
    fleet.workers(1)
    assert_one_result_each(server, job_id, 3)
