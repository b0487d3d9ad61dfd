"""A client that hangs up, a server that is stopped, and one that starts with nothing compiled."""

import json
import random

from tests.support.problems import item, small
from tests.support.processes import eventually


def hard_solve(seconds):
    """A request that takes its whole time limit: no bound can prove a plan of it."""
    rng = random.Random(1)
    items = [
        item(str(number), facing_width=rng.uniform(0.1, 0.3), price=rng.uniform(5, 9))
        for number in range(150)
    ]
    shelves = [{"id": n, "width": 3 + n / 7, "demand_factor": 1 + n / 50} for n in range(12)]
    problem = {"items": items, "shelves": shelves, "max_gap": 0, "time_limit": seconds}
    body = json.dumps(problem).encode()
    return b"POST /solve HTTP/1.1\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)


def test_a_solve_stops_when_its_client_hangs_up(fleet):
    server = fleet.serve("--no-worker", max_solve_seconds=600)
    with server.connect(hard_solve(600)):
        before = server.cpu_seconds()
        eventually(lambda: server.cpu_seconds() > before + 1)
        assert server.metric("solves_in_progress") == 1
    eventually(lambda: server.metric("solves_in_progress") == 0, 30)


def test_at_sigterm_a_solve_is_answered_and_those_that_wait_get_503(fleet):
    server = fleet.serve(solve_threads=1)
    begun = server.connect(hard_solve(4))
    eventually(lambda: server.metric("solves_in_progress") == 1)
    waiting = [server.connect(hard_solve(30)) for _ in range(3)]
    waiting.append(server.connect(hard_solve(30)[:-5]))
    eventually(lambda: server.metric("solves_in_progress") == 5)
    server.popen.terminate()
    for connection in waiting:
        with connection:
            head, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
        assert (head[:12], json.loads(body)["code"]) == (b"HTTP/1.1 503", "shutting_down")
    with begun:
        assert begun.makefile("rb").read().startswith(b"HTTP/1.1 200")
    server.popen.wait(20)


def test_a_request_waits_for_a_thread_only_so_long(fleet):
    server = fleet.serve("--no-worker", solve_threads=1, max_wait_seconds=0.5)
    with server.connect(hard_solve(30)):
        eventually(lambda: server.metric("solves_in_progress") == 1)
        response = server.http.post("/solve", json=small())
    assert response.status_code == 429
    assert "for a thread; the limit is 0.5 s" in response.text


def test_the_page_answers_before_anything_is_compiled(fleet, tmp_path):
    server = fleet.serve(NUMBA_CACHE_DIR=tmp_path / "empty")
    assert [server.http.get(path).status_code for path in ("/", "/health/live")] == [200, 200]
    eventually(lambda: list((tmp_path / "empty").rglob("*.nbc")), 120)
    assert "the solver is compiled" not in server.output
