"""A batch of orders keeps all that a batch promises."""

import json
from datetime import date

from tests.support.processes import eventually
from tests.support.stores import morning, past_sales


def test_each_store_gets_the_order_that_it_gets_alone(server):
    stores = [morning(f"store-{n}", date="2026-03-02", seed=n) for n in range(20)]
    stores[4]["defaults"]["price"] = -1
    key = {"Idempotency-Key": "orders of a night"}
    job_id = server.submit({"orders": stores}, "/batches", headers=key)
    lines = server.results(job_id)
    assert [line["id"] for line in lines] == [store["id"] for store in stores]
    assert lines[4]["error"]["errors"][0]["path"] == "defaults.price"
    for number in (0, 19):
        alone = {name: value for name, value in stores[number].items() if name != "id"}
        sheet = server.http.post("/orders", json=alone).json()
        assert lines[number]["result"]["items"] == sheet["items"]
    job = server.job(job_id, wait=60)
    assert (job["kind"], job["status"]) == ("order_batch", "succeeded")
    assert (job["progress"]["stores_done"], job["progress"]["stores_failed"]) == (20, 1)
    assert server.submit({"orders": stores}, "/batches", headers=key) == job_id
    assert server.http.post("/batches", json={"problems": stores}, headers=key).status_code == 409


def test_it_outlives_a_kill_keeps_its_day_and_can_be_cancelled(fleet):
    server = fleet.serve("--no-worker")
    job_id = server.submit({"orders": [morning("north")]}, "/batches")
    server.kill()
    fleet.stored("UPDATE freshshelf_jobs SET created_at = 1e9")
    server = fleet.serve()
    assert server.results(job_id)[0]["result"]["date"] == str(date.fromtimestamp(1e9))

    job_id = server.submit({"orders": [morning(n, 1000) for n in range(200)]}, "/batches")
    eventually(lambda: server.job(job_id)["progress"]["stores_done"])
    server.http.post(f"/jobs/{job_id}/cancel")
    lines = server.results(job_id)
    assert (len(lines), lines[-1]["error"]["code"]) == (200, "cancelled")
    assert {line["error"]["code"] for line in lines if "error" in line} == {"cancelled"}
    assert any("result" in line for line in lines)


def test_a_history_is_the_same_request_whatever_its_spacing_and_order(server):
    store, key = {"id": "é", **past_sales(2, 9)}, {"Idempotency-Key": "a night with histories"}
    job_id = server.submit({"orders": [store]}, "/batches", headers=key)
    respaced = json.dumps({"orders": [store]}, indent=2, sort_keys=True, ensure_ascii=False)
    assert server.http.post("/batches", content=respaced, headers=key).json()["id"] == job_id
    store["history"]["quantity"] = [0, *store["history"]["quantity"][1:]]
    assert server.http.post("/batches", json={"orders": [store]}, headers=key).status_code == 409
    broken = b'{"orders":[{"id":1,"history":{"id":["\xff"]}}]}'
    assert server.http.post("/batches", content=broken).json()["code"] == "malformed_json"
    assert "result" in server.results(job_id)[0]
