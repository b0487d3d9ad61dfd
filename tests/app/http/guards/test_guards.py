"""API keys, back-pressure, logs and metrics."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from app.main import create_app
from app.routes import solve as solve_route
from app.settings import Settings
from tests.support.problems import small
from tests.support.processes import Fleet, eventually

NORTH, SOUTH = ({"Authorization": f"Bearer {key}"} for key in ("north-secret", "south-secret"))


@pytest.fixture(scope="module")
def guarded(compiled, tmp_path_factory):
    folder = tmp_path_factory.mktemp("guarded")
    with Fleet(folder, api_keys="north-secret, south-secret", max_queued_jobs=3) as fleet:
        yield fleet.serve("--no-worker"), folder


def test_every_route_but_the_public_ones_needs_a_key(guarded):
    http = guarded[0].http
    public = set()
    for path, operations in http.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            for headers in (
                {},
                {"Authorization": "Bearer north"},
                {"Authorization": b"Bearer \xe9"},
            ):
                response = http.request(method, path, headers=headers)
                assert (response.status_code == 401) == ("security" in operation)
            if "security" not in operation:
                public.add(path)
    assert public == {"/examples", "/examples/{id}", "/health", "/health/live"}


def test_a_key_has_its_own_jobs_and_the_queue_has_an_end(guarded):
    server, folder = guarded
    once = {"Idempotency-Key": "same"}
    north = server.submit(small(), headers=NORTH | once)
    south = server.submit(small(seed=1), headers=SOUTH | once)
    assert [job["id"] for job in server.http.get("/jobs", headers=SOUTH).json()["jobs"]] == [south]
    for method, tail in (("GET", ""), ("GET", "/results"), ("POST", "/cancel"), ("DELETE", "")):
        assert server.http.request(method, f"/jobs/{north}{tail}", headers=SOUTH).status_code == 404
    assert server.http.get(f"/jobs/{north}", headers=NORTH).json()["status"] == "queued"

    server.submit(small(), headers=NORTH)
    full = server.http.post("/jobs", json=small(), headers=NORTH)
    assert (full.status_code, "retry-after" in full.headers) == (429, True)
    assert "3 jobs are queued; the limit is 3" in full.text
    assert server.submit(small(), headers=NORTH | once) == north

    page = server.http.get("/metrics", headers=NORTH).text
    samples = [each for family in text_string_to_metric_families(page) for each in family.samples]
    values = {(each.name, *each.labels.values()): each.value for each in samples}
    assert values["freshshelf_jobs", "queued"] == 3
    assert values["freshshelf_requests_total", "POST", "/jobs", "429"] == 1
    assert north not in page
    assert not any(b"-secret" in path.read_bytes() for path in folder.iterdir())


def test_a_request_id_links_the_answer_and_the_log(server):
    response = server.http.post("/jobs", json=small(), headers={"X-Request-ID": "trace-17"})
    assert response.headers["x-request-id"] == "trace-17"

    def lines():
        return [line for line in server.logged() if line.get("request_id") == "trace-17"]

    eventually(lambda: len(lines()) == 2)
    assert (lines()[0]["job"], lines()[1]["status"]) == (response.json()["id"], 202)
    replaced = server.http.get("/health", headers={"X-Request-ID": "a b"}).headers["x-request-id"]
    assert replaced.isalnum()


def test_a_solve_in_progress_blocks_nothing_and_one_too_many_is_turned_away(monkeypatch):
    entered, leave, real = threading.Event(), threading.Event(), solve_route.solved_as_json

    def held(*arguments):
        entered.set()
        assert leave.wait(60)
        return real(*arguments)

    monkeypatch.setattr(solve_route, "solved_as_json", held)
    with TestClient(create_app(Settings(max_solves=1))) as client, ThreadPoolExecutor() as pool:
        first = pool.submit(client.post, "/solve", json=small())
        assert entered.wait(60)
        assert client.get("/health").status_code == 200
        second = client.post("/solve", json=small())
        leave.set()
        assert (second.status_code, second.headers["retry-after"]) == (429, "1")
        assert first.result().status_code == 200
        assert client.post("/solve", json=small()).status_code == 200


def test_a_failure_is_a_problem_document_that_names_its_request(client, monkeypatch):
    monkeypatch.setattr(solve_route, "solved_as_json", lambda *_, **__: 1 / 0)
    response = client.post("/solve", json=small())
    assert response.status_code == 500
    assert response.headers["x-request-id"] in response.json()["detail"]
