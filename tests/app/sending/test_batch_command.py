"""`freshshelf batch` against a real service, and against one that keeps failing."""

import gzip
import hashlib
import json
import signal
import socket
import time

import httpx
import pytest

from app.cli import main
from app.examples import example_problem
from app.jobs.batches.digests import RequestDigest
from app.sending import service
from app.sending.relay import relay
from app.sending.service import Service
from app.sending.sources import Entry
from benchmarks.ordering.stores import store_morning
from tests.support.processes import Fleet, Process, bearer, eventually

MOST_BYTES = 40_000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Fleet(
        tmp_path_factory.mktemp("batch"), api_keys="key", max_body_bytes=MOST_BYTES
    ) as fleet:
        started = fleet.serve()
        started.http.headers.update(bearer("key"))
        yield started


@pytest.fixture
def send(server, tmp_path, monkeypatch):
    monkeypatch.setenv("FRESHSHELF_API_KEY", "key")

    def run(source, *flags):
        output = tmp_path / "results.jsonl"
        status = main(["batch", str(source), "--url", server.url, "-o", str(output), *flags])
        written = b"".join(file.read_bytes() for file in tmp_path.glob("results.jsonl*"))
        return status, [json.loads(line) for line in written.splitlines()]

    return run


def small(seed):
    return store_morning(seed, items=3, weeks=8)


def codes(lines):
    return [(line["id"], line.get("error", {}).get("code")) for line in lines]


@pytest.mark.parametrize("flags", [(), ("--max-bytes", str(MOST_BYTES), "--ahead", "2")])
def test_more_than_one_body_holds_comes_back_in_order(server, send, tmp_path, flags):
    stores = [{"id": number} | small(number) for number in range(12)]
    text = "\ufeff" + "\r\n\r\n".join(map(json.dumps, stores))
    assert len(text) > 2 * MOST_BYTES
    (source := tmp_path / "stores.jsonl.gz").write_bytes(gzip.compress(text.encode()))
    status, lines = send(source, *flags)
    assert (status, codes(lines)) == (0, [(str(number), None) for number in range(12)])
    assert lines[7]["result"] == server.http.post("/orders", json=small(7)).json()
    assert server.http.get("/jobs").json()["jobs"] == []


def test_a_bad_store_costs_only_its_own_line(send, tmp_path, capsys):
    texts = [
        json.dumps(small(1)),
        '{"id": "cut", "items": [',
        json.dumps({"id": "large"} | store_morning(1, items=6)),
        json.dumps(store_morning(1, items=20)),
        "[]",
        "{ }",
        json.dumps({"id": None} | small(2)),
        *[json.dumps({"id": "twin"} | small(3))] * 2,
        '{"id": "nan", "items": [{"id": 1, "price": NaN}]}',
    ]
    (source := tmp_path / "stores.jsonl").write_text("\n".join(texts))
    status, lines = send(source, "--max-bytes", "100000")
    assert codes(lines) == [
        ("line-1", None),
        ("line-2", "malformed_json"),
        ("large", "body_too_large"),
        ("line-4", "body_too_large"),
        ("line-5", "invalid"),
        ("line-6", "missing"),
        ("line-7", "invalid"),
        ("twin", None),
        ("twin", "duplicate_id"),
        ("nan", "invalid"),
    ]
    assert status == 1
    assert "8 of 10 stores have an error" in capsys.readouterr().err


def test_a_folder_names_its_stores_by_their_files(send, tmp_path):
    (folder := tmp_path / "stores").mkdir()
    problem = json.dumps(example_problem("paper-item"), indent=2)
    (folder / "Süd.json").write_text(problem, "utf-16")
    (folder / "north.json.gz").write_bytes(gzip.compress(problem.encode()))
    (folder / "torn.json.gz").write_bytes(gzip.compress(problem.encode())[:50])
    (folder / "notes.txt").write_text("not a store")
    _, lines = send(folder, "--plans")
    assert codes(lines) == [("Süd", None), ("north", None), ("torn", "unreadable")]
    assert lines[0]["result"]["status"] == "optimal"


def test_a_file_that_breaks_off_keeps_the_stores_before(send, tmp_path, capsys):
    packed = gzip.compress("".join(json.dumps(small(n)) + "\n" for n in range(6)).encode())
    (source := tmp_path / "stores.jsonl.gz").write_bytes(packed[:-200])
    status, lines = send(source)
    assert status == 1
    assert f"Only the first {len(lines)} stores" in capsys.readouterr().err
    assert 0 < len(lines) < 6
    assert not (tmp_path / "results.jsonl").exists()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_run_that_is_stopped_leaves_no_job_and_keeps_the_earlier_file(fleet, tmp_path, ending):
    idle = fleet.serve("--no-worker")
    (source := tmp_path / "stores.jsonl").write_text(json.dumps(small(1)))
    (output := tmp_path / "results.jsonl").write_text("yesterday's")
    command = fleet.start(Process, "batch", str(source), "--url", idle.url, "-o", str(output))
    eventually(lambda: idle.http.get("/jobs").json()["jobs"])
    time.sleep(1)  # For the answer to reach the command.
    command.popen.send_signal(ending)
    assert command.popen.wait(60) == 128 + ending
    assert idle.http.get("/jobs").json()["jobs"] == []
    assert [file.read_text() for file in tmp_path.glob("results*")] == ["yesterday's"]


def test_what_ends_the_run_is_named(send, tmp_path, monkeypatch, capsys):
    (source := tmp_path / "stores.jsonl").write_text(json.dumps(small(1)))
    monkeypatch.delenv("FRESHSHELF_API_KEY")
    assert send(source) == (1, [])
    assert "Set FRESHSHELF_API_KEY" in capsys.readouterr().err
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        assert send(source, "--url", url, "--patience", "1") == (1, [])
    assert f"The service at {url} cannot be used" in capsys.readouterr().err
    for text, cause in (("", "has no stores"), ("{\n}", "over several lines")):
        source.write_text(text)
        assert send(source)[0] == 1
        assert cause in capsys.readouterr().err


def test_lost_answers_and_broken_streams_repeat_nothing(server, monkeypatch):
    monkeypatch.setattr(service.time, "sleep", lambda _: None)
    calls, jobs = [], set()

    def flaky(request):
        calls.append(call := (request.method, request.url.path))
        if calls.count(call) == 1 and request.method != "DELETE":
            return httpx.Response(503)
        answer = server.http.send(request)
        if request.method == "POST":
            jobs.add(answer.json()["id"])
        if calls.count(call) == 2:
            if call[1].endswith("results"):
                return httpx.Response(200, content=answer.content[:-50])
            raise httpx.ReadError("lost")
        return httpx.Response(answer.status_code, content=answer.content)

    entries = [Entry(name, json.dumps({"id": name} | small(1)).encode()) for name in "abc"]
    transport = httpx.MockTransport(flaky)
    with httpx.Client(base_url=server.url, headers=bearer("key"), transport=transport) as http:
        lines = list(relay(entries, Service(http, 60, print), "orders", MOST_BYTES, 4))
    assert [(json.loads(line)["id"], solved) for line, solved in lines] == [
        (n, True) for n in "abc"
    ]
    assert len(jobs) == 1


def test_the_digest_of_an_order_never_changes():
    digest = RequestDigest("order_batch")
    digest.add({"id": "a", "history": {"quantity": [1, 2.5]}})
    packed = b"\x82\xa7history\x81\xa8quantity\x92\x01\xcb@\x04\0\0\0\0\0\0\xa2id\xa1a"
    digest.add({"seed": 10**30})
    text = json.dumps({"seed": 10**30}).encode()
    assert digest.text() == hashlib.sha256(b"order_batch" + packed + text).hexdigest()
