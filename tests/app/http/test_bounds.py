"""What one client can cost a real server: in memory, in time and in places."""

import gzip
import json
import select
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import pytest

from benchmarks.layout.instances import paper_like_items
from tests.support.problems import item, small
from tests.support.processes import Fleet, bearer, eventually

BUDGET, PLACES = 300_000_000, 8


@pytest.fixture(scope="module")
def server(compiled, tmp_path_factory):
    with Fleet(tmp_path_factory.mktemp("bounds"), api_keys="north,south") as fleet:
        served = fleet.serve(
            memory_budget_bytes=BUDGET,
            max_body_bytes=30_000_000,
            max_solves=PLACES,
            max_open_requests=25,
            max_header_seconds=2,
            max_stall_seconds=4,
            max_unread_seconds=4,
        )
        served.http.headers.update(bearer("north"))
        yield served


def request(line, length=0):
    headers = f"Authorization: Bearer north\r\nContent-Length: {length}"
    return f"{line} HTTP/1.1\r\n{headers}\r\n\r\n".encode()


def answer_on(connection):
    """The status and the body, once the server has closed the connection."""
    head, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
    return int(head.split()[1]), json.loads(body)


def many(count, **fields):
    return {"items": [item(str(n), **fields) for n in range(count)], "shelf_width": count / 3}


def spoiled(**fields):
    items = paper_like_items(25_000, 1)
    items[-1] |= {"id": "last"} | fields
    return json.dumps({"items": items, "shelf_width": 5_000}).encode()


def repeated(entry, count):
    return b",".join([entry] * count)


@pytest.mark.parametrize(
    ("route", "make", "words"),
    [
        (
            "/solve",
            lambda: b'{"items":[{"id":1,"allowed_shelves":[%s]}]}' % repeated(b"[]", 10**6),
            "allowed_shelves has 1,000,000 entries; the limit is 100,000",
        ),
        (
            "/jobs",
            lambda: b'{"items":[%s]}' % repeated(b"{}", 5 * 10**6),
            "5,000,000 items; the limit is 100,000",
        ),
        (
            "/batches",
            lambda: b'{"problems":[{"id":1,"items":[%s]}]}' % repeated(b"{}", 3 * 10**6),
            "tiny lists or objects",
        ),
        (
            "/evaluate",
            lambda: b'{"plan":[%s]}' % repeated(b"[%s]" % repeated(b"[]", 1000), 1000),
            "tiny lists or objects",
        ),
        (
            "/curves",
            lambda: b"{%s}" % b",".join(b'"%d":1' % number for number in range(400_000)),
            "400,000 fields; the limit is 1,000",
        ),
        (
            "/solve",
            lambda: json.dumps(many(25_000, price="5", unit_cost="2", shelf_life="7")).encode(),
            "price must be a number",
        ),
        ("/solve", lambda: spoiled(price=-1), "'last': price must be at least 0"),
        ("/jobs", lambda: spoiled(id="item-1"), "'item-1' is used twice"),
        ("/solve", lambda: json.dumps(many(60_000)).encode(), "MB of memory; the limit is 248 MB"),
    ],
    ids=[
        "lists",
        "objects",
        "in a batch",
        "short lists",
        "fields",
        "numbers as text",
        "last price",
        "last id",
        "budget",
    ],
)
def test_a_refused_body_costs_little(server, route, make, words):
    body = make()
    before = server.reset_peak()
    response = server.http.post(
        route, content=gzip.compress(body, 1), headers={"Content-Encoding": "gzip"}
    )
    assert (response.status_code, words in response.text) == (422, True), response.text[:500]
    assert server.memory("VmHWM") - before < 10 * len(body)


def test_large_solves_at_once_stay_within_the_budget(server):
    body, before = json.dumps(many(15_000) | {"time_limit": 30}), server.reset_peak()
    with ThreadPoolExecutor(PLACES) as pool:
        plans = list(pool.map(lambda _: server.http.post("/solve", content=body), range(PLACES)))
    assert len({plan.json()["profit"] for plan in plans}) == 1
    assert server.memory("VmHWM") - before < BUDGET
    eventually(lambda: server.metric("memory_booked_bytes") == 0)


def test_plans_that_are_not_read_are_not_held(server):
    job_id = server.submit(many(25_000))
    size = len(server.http.get(f"/jobs/{job_id}?wait=60").content)
    before = server.reset_peak()
    with ExitStack() as stack:
        asked = request(f"GET /jobs/{job_id}")
        readers = [stack.enter_context(server.connect(asked)) for _ in range(20)]
        assert {reader.recv(12) for reader in readers} == {b"HTTP/1.1 200"}
        assert server.http.post("/solve", json=small()).status_code == 200
        eventually(lambda: server.metric("memory_booked_bytes") == 0)  # They were dropped.
        assert server.memory("VmHWM") - before < 20 * size / 3


def test_headers_have_a_size_and_a_deadline(server):
    with server.connect(b"GET / HTTP/1.1\r\nX: " + b"x" * 131_100 + b"\r\n\r\n") as connection:
        assert connection.recv(12) == b"HTTP/1.1 431"
    with server.connect(b"GET / HTTP/1.1\r\nX: ") as connection, pytest.raises(ConnectionError):
        connection.sendall(b"x" * 44 * 2**20)
    with server.connect(b"GET / HTTP/1.1\r\nHos") as half, server.connect() as silent:
        status, report = answer_on(half)
        assert (status, report["code"]) == (408, "incomplete_headers")
        assert silent.recv(1) == b""


def test_dribbling_uploads_end_and_leave_another_key_its_share(server):
    with ExitStack() as stack:
        opening = request("POST /solve", 1000) + b" "
        slow = [stack.enter_context(server.connect(opening)) for _ in range(PLACES)]
        eventually(lambda: server.metric("solves_in_progress") == PLACES)
        assert server.http.post("/solve", json=small()).status_code == 429
        assert server.http.post("/solve", json=small(), headers=bearer("south")).status_code == 200

        def dribble():
            for connection in slow:
                with suppress(OSError):
                    connection.send(b" ")
            time.sleep(0.5)
            return server.metric("solves_in_progress") == 0

        eventually(dribble, 30)
        assert slow[0].recv(12) == b"HTTP/1.1 400"


def test_a_key_has_only_so_many_open_requests(server):
    job_id = server.submit(small(algorithm="sa", iterations=10**14))
    with ExitStack() as stack:
        asked = request(f"GET /jobs/{job_id}?wait=600")
        polls = [stack.enter_context(server.connect(asked)) for _ in range(26)]
        [refused] = select.select(polls, [], [], 60)[0]
        assert refused.recv(12) == b"HTTP/1.1 429"
        assert "25 open requests; the limit is 25" in server.http.get("/jobs").text
        assert server.http.get("/jobs", headers=bearer("south")).status_code == 200
    eventually(lambda: server.http.delete(f"/jobs/{job_id}").status_code == 204)


def test_a_history_beyond_the_budget_is_refused_for_that(server):
    rows = (f"2024-{n % 12 + 1:02}-{n % 27 + 1:02},{n // 12},3\n" for n in range(66_000))
    answer = server.http.post("/calibrate", content="date,id,quantity\n" + "".join(rows))
    assert "MB of memory; the limit is" in answer.json()["detail"]
