"""The job routes, on a real server."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.jobs.progress import ProgressLog
from solver import Problem, Progress, solve
from tests.support.problems import batch, item, slow, small
from tests.support.processes import eventually

SEARCHES = ["grasp", "sa", "sahh", "tshh", "tssahh", "grg"]


@pytest.fixture(autouse=True)
def _free_the_slots(server):
    """One failed test must not leave the others waiting behind its jobs."""
    yield
    for job in server.http.get("/jobs").json()["jobs"]:
        if job["finished_at"] is None:
            server.http.delete(f"/jobs/{job['id']}")


def cancel(server, job_id):
    server.http.post(f"/jobs/{job_id}/cancel").raise_for_status()
    return server.job(job_id, wait=60)


def test_searches_side_by_side_give_the_plans_that_they_give_alone(server):
    problems = [small(algorithm=algorithm, seed=7) for algorithm in SEARCHES]
    accepted = [server.http.post("/solve", json=problem) for problem in problems]
    for problem, response in zip(problems, accepted, strict=True):
        assert response.status_code == 202
        job = server.http.get(response.headers["location"], params={"wait": 60}).json()
        assert (job["status"], job["progress"]["done"], job["error"]) == ("succeeded", 1, None)
        assert job["created_at"] <= job["started_at"] <= job["finished_at"] < job["expires_at"]
        alone = solve(Problem(**problem))
        assert [row["facings"] for row in job["result"]["items"]] == [
            r.facings for r in alone.items
        ]
        assert (job["result"]["profit"], job["result"]["stop_reason"]) == (
            alone.profit,
            alone.stop_reason,
        )


def test_exact_may_take_longer_as_a_job(server):
    job_id = server.submit(small(time_limit=3600))
    plan = server.job(job_id, wait=60)["result"]
    assert plan["status"] == "optimal"
    assert server.results(job_id) == [{"id": job_id, "result": plan}]


@pytest.mark.parametrize("route", ["/solve", "/jobs"])
@pytest.mark.parametrize(
    ("fault", "code"),
    [
        ({"shelf_width": 0.1}, "infeasible"),
        ({"items": [item(demand_scale=0.01)]}, "infeasible"),
        ({"max_changes": 1}, "unsupported_rule"),
        ({"time_limit": 3601}, "limit"),
    ],
)
def test_a_hopeless_job_is_refused_at_once(server, route, fault, code):
    response = server.http.post(route, json=slow(**fault))
    assert (response.status_code, response.json()["code"]) == (422, code)


def test_a_job_that_finds_no_plan_in_time_fails_and_says_so(server):
    items = [item(str(number)) for number in range(5000)]
    job = server.job(server.submit({"items": items, "shelf_width": 999, "time_limit": 1e-6}), 60)
    assert (job["status"], job["error"]["code"]) == ("failed", "no_plan_in_time")


def test_with_every_slot_busy_the_rest_goes_on(server):
    busy = [server.submit(slow()) for _ in range(2)]
    progress = [server.running(job_id) for job_id in busy][-1]["progress"]
    assert 0 < progress["done"] < 1
    assert progress["history"][-1]["profit"] == progress["profit"] <= progress["upper_bound"]
    waiting = server.submit(small())
    assert server.http.get("/health").status_code == 200
    assert server.http.post("/solve", json=small()).json()["status"] == "optimal"
    assert server.job(waiting, wait=0.3)["status"] == "queued"
    assert server.http.get(f"/jobs/{waiting}?format=csv").json()["code"] == "no_plan"
    job = cancel(server, waiting)
    assert (job["status"], job["result"], job["started_at"]) == ("cancelled", None, None)
    # Deleting a running job frees its slot.
    for job_id in busy:
        assert server.http.delete(f"/jobs/{job_id}").status_code == 204
        assert server.http.get(f"/jobs/{job_id}").status_code == 404
    assert server.job(server.submit(small()), wait=60)["status"] == "succeeded"


def test_cancel_then_a_small_job_twenty_times_on_one_slot(fleet):
    server = fleet.serve(job_slots=1)
    for turn in range(20):
        long_job = server.submit(slow(algorithm=SEARCHES[turn % 5]))
        seen = server.running(long_job)["progress"]["profit"]
        job = cancel(server, long_job)
        assert (job["status"], job["result"]["stop_reason"]) == ("cancelled", "cancelled")
        assert job["result"]["profit"] >= seen - 1e-9
        assert server.job(server.submit(small()), wait=60)["status"] == "succeeded"


def test_cancelling_a_finished_job_changes_nothing(server):
    job = server.job(server.submit(small()), wait=60)
    assert cancel(server, job["id"]) == job


@pytest.mark.parametrize("name", ["0" * 32, "nothing", "%00"])
def test_an_unknown_job(server, name):
    for method, tail in (("GET", ""), ("GET", "/results"), ("POST", "/cancel"), ("DELETE", "")):
        assert server.http.request(method, f"/jobs/{name}{tail}").status_code == 404


def test_one_idempotency_key_makes_one_job(server):
    key, body = {"Idempotency-Key": "night-1"}, small(algorithm="sa")
    with ThreadPoolExecutor(6) as pool:
        routes = ["/solve", "/jobs"] * 3
        ids = set(pool.map(lambda route: server.submit(body, route, headers=key), routes))
    respaced = json.dumps(body, indent=3, sort_keys=True)
    ids.add(server.http.post("/jobs", content=respaced, headers=key).json()["id"])
    assert len(ids) == 1
    other = server.http.post("/jobs", json=body | {"seed": 1}, headers=key)
    assert (other.status_code, other.json()["code"]) == (409, "idempotency_conflict")


def test_the_list_is_paged_from_the_newest(server):
    made = [server.job(server.submit(small()), wait=60)["id"] for _ in range(5)]
    first = server.http.get("/jobs", params={"limit": 3, "status": "succeeded"}).json()
    second = server.http.get("/jobs", params={"limit": 2, "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == made[::-1]


def test_the_history_stays_bounded_and_keeps_its_ends():
    history = ProgressLog()
    for step in range(1000):
        history.add(Progress(done=0, seconds=step, profit=step**0.5, upper_bound=99, gap=0))
    kept = [point["seconds"] for point in json.loads(history.as_json())["history"]]
    assert (len(kept), kept[0], kept[-1]) == (100, 0, 999)


def test_one_bad_store_fails_alone(server):
    problems = [small(shelf_width=2 + number / 10) for number in range(40)]
    problems[3] = small(shelf_width=0.1)
    problems[4] = small(shelf_cost=float("nan"))
    problems[5] = {"items": 'no\nlist ]} "', "note": "\u2028"}
    problems[7] = small(defaults={"category": "CUT"})
    problems[6] = small(algorithm="sahh", defaults={"category": "two\u2028lines"})
    body = json.dumps(batch(problems), indent=1, ensure_ascii=False).replace("\n", "\r\n")
    body = body.replace("CUT", "half an emoji \\ud83e")
    job_id = server.http.post("/batches", content=body.encode("utf-8-sig")).json()["id"]
    lines = server.results(job_id)
    assert [line["id"] for line in lines] == [f"store-{number}" for number in range(40)]
    assert [line["error"]["code"] for line in lines[3:6]] == ["infeasible", "invalid", "invalid"]
    for number in (0, 6, 39):
        assert lines[number]["result"]["profit"] == solve(Problem(**problems[number])).profit
    job = server.job(job_id, wait=60)
    assert (job["status"], job["kind"], job["result"]) == ("succeeded", "batch", None)
    assert (job["progress"]["stores_done"], job["progress"]["stores_failed"]) == (40, 4)


def test_a_cancelled_batch_keeps_what_it_has(server):
    job_id = server.submit(batch([small()] * 30 + [slow()] * 30), "/batches")
    eventually(lambda: server.job(job_id)["progress"]["stores_done"])
    assert cancel(server, job_id)["status"] == "cancelled"
    lines = server.results(job_id)
    assert len(lines) == 60
    assert lines[-1]["error"]["code"] == "cancelled"


def test_a_single_job_passes_a_waiting_batch(server):
    night = server.submit(batch([slow(0.3)] * 16), "/batches")
    assert server.job(server.submit(small()), wait=60)["status"] == "succeeded"
    assert cancel(server, night)["progress"]["stores_failed"] > 0


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ('{"problems": [{"id": 1}, {"id": "1"}]}', 422, "problems[0] and problems[1]"),
        ('{"problems": [{"id": 1}, 5]}', 422, "problems[1].id must be"),
        ('{"problems": []}', 422, "at least 1"),
        ('{"problem": []}', 422, "Did you mean problems?"),
        ('{"problems": [{"id": 1}], "seed": 1}', 422, "seed is not a known field"),
        ('{"problems": [{"id": 1},', 400, "not valid JSON"),
        ('{"problems": [{"id": 1, "items": %s}]}' % ("[" * 990 + "]" * 990), 400, "recursion"),
        ('{"orders": [{"id": 1}, {"id": 1}]}', 422, "orders[0] and orders[1]"),
        ("{}", 422, "Give it, or orders"),
        (json.dumps(batch([{}] * 10_001)), 422, "10,001 problems; the limit is 10,000"),
    ],
    ids=range(10),
)
def test_a_batch_that_is_refused_whole(client, body, status, words):
    response = client.post("/batches", content=body, headers={"Idempotency-Key": "refused"})
    assert (response.status_code, words in response.text) == (status, True), response.text
