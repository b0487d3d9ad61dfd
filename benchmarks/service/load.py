"""The service under work: python -m benchmarks.service.load [DATABASE_URL]

The URL must be of an empty database that is yours to fill. Without one, SQLite is used.
"""

import asyncio
import gc
import sys
import time
from collections import Counter
from contextlib import ExitStack
from functools import partial
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any

from app.exporting.plan.formats import PLAN_JSON
from benchmarks.layout.instances import paper_like
from benchmarks.serving import Service, body_of, running, serving
from benchmarks.timing import heading, machine, row, seconds_of, shown, times
from solver import Problem, solve
from solver.warmup import warm_up

_STORES, _ITEMS = 2000, 200
_CLIENTS, _LOAD_SECONDS = 64, 30


def plain_loop(bodies: list[bytes]) -> None:
    for body in bodies:
        PLAN_JSON.dump_json(solve(Problem.model_validate_json(body)))


def batch_seconds(api: Service, batch: bytes) -> tuple[float, float]:
    """From the first byte sent to the job's end, and to the last byte of its results."""
    started = time.perf_counter()
    path = api.post("/batches", batch).headers["location"]
    job = api.http.get(path, params={"wait": 500}).json()
    solved = time.perf_counter() - started
    with api.http.stream("GET", f"{path}/results") as results:
        lines = sum(chunk.count(b"\n") for chunk in results.iter_bytes())
    assert (job["status"], job["progress"]["stores_failed"], lines) == ("succeeded", 0, _STORES)
    fetched = time.perf_counter() - started
    api.http.delete(path)
    return solved, fetched


def batches(database_url: str) -> None:
    bodies = [body_of(paper_like(_ITEMS, seed)) for seed in range(_STORES)]
    stores = (b'{"id":%d,%s' % (number, body[1:]) for number, body in enumerate(bodies))
    batch = b'{"problems":[%s]}' % b",".join(stores)
    title = f"{_STORES:,} stores of {_ITEMS} items ({len(batch) / 1e6:.0f} MB)"
    heading(title, "Plain loop", "Batch solved", "Results fetched too")
    with ExitStack() as stack:
        settings: dict[str, Any] = {"database_url": database_url, "max_body_bytes": str(len(batch))}
        api = stack.enter_context(serving("app", "serve", "--no-worker", **settings))
        for workers in (1, 2):
            stack.enter_context(running("app", "worker", **settings))
            while f"freshshelf_workers {workers}" not in api.http.get("/metrics").text:
                time.sleep(0.5)
            time.sleep(2)
            plain = partial(plain_loop, bodies)
            runs = [(seconds_of(plain), *batch_seconds(api, batch)) for _ in range(5)]
            cells = [shown(median(run[0] for run in runs))]
            for stage in (1, 2):
                ratio = median(run[stage] / run[0] for run in runs)
                cells.append(f"{shown(median(run[stage] for run in runs))}, {times(ratio)}")
            row("One worker" if workers == 1 else "Two workers", *cells)


def responsiveness() -> None:
    small = body_of(paper_like(64, 1))
    endless = body_of(paper_like(64, 1, algorithm="sahh", iterations=10**14))
    heading("With both job slots busy", "Median", "99th percentile")
    with serving("app", "serve") as api:
        paths = [api.post("/jobs", endless).headers["location"] for _ in range(2)]
        time.sleep(3)
        assert all(api.http.get(path).json()["status"] == "running" for path in paths)
        for label, ask in {
            "`GET /health`": partial(api.http.get, "/health"),
            "`GET /jobs/{id}`": partial(api.http.get, paths[0]),
            "`POST /solve`, 64 items": partial(api.post, "/solve", small),
        }.items():
            taken = [seconds_of(ask) for _ in range(300)]
            row(label, shown(median(taken)), shown(quantiles(taken, n=100)[-1]))
        taken = []
        for turn in range(20):
            answer = api.post(f"{paths[turn]}/cancel", b"")
            assert answer.json()["result"]["stop_reason"] == "cancelled"
            taken.append(answer.elapsed.total_seconds())
            paths.append(api.post("/jobs", endless).headers["location"])
            time.sleep(0.5 + turn / 100)
        row("Cancel, until the plan is back", shown(median(taken)), f"{shown(max(taken))} (of 20)")


async def _hammer(port: int, body: bytes, until: float, statuses: Counter[int]) -> None:
    """Plain sockets, because a full HTTP client would take more of the CPU than the service."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    head = f"POST /solve HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {len(body)}\r\n\r\n"
    while time.monotonic() < until:
        writer.write(head.encode() + body)
        answer = (await reader.readuntil(b"\r\n\r\n")).lower()
        await reader.readexactly(int(answer.split(b"content-length:")[1].split()[0]))
        statuses[status := int(answer.split()[1])] += 1
        await asyncio.sleep(0.05 if status == 429 else 0)
    writer.close()


async def _load(api: Service, label: str) -> None:
    statuses: Counter[int] = Counter()
    body, until = body_of(paper_like(_ITEMS, 1)), time.monotonic() + _LOAD_SECONDS
    clients = asyncio.gather(*(_hammer(api.port, body, until, statuses) for _ in range(_CLIENTS)))
    memory = []
    for _ in range(6):
        await asyncio.sleep(_LOAD_SECONDS / 6)
        memory.append(f"{api.megabytes():.0f}")
    await clients
    assert set(statuses) <= {200, 429}, statuses
    row(label, f"{statuses[200]:,}", f"{statuses[429]:,}", ", ".join(memory))


def load() -> None:
    title = f"{_CLIENTS} clients for {_LOAD_SECONDS} s, {_ITEMS} items each"
    heading(title, "200", "429", "Memory every 5 s (MB)")
    for most in ("64", "16"):
        with serving("app", "serve", max_solves=most) as api:
            asyncio.run(_load(api, f"`FRESHSHELF_MAX_SOLVES={most}`"))


def main() -> None:
    warm_up()
    gc.freeze()  # The plain loop gets the service's settings.
    gc.set_threshold(50_000)
    print(machine())
    with TemporaryDirectory() as folder:
        batches(sys.argv[1] if len(sys.argv) > 1 else f"sqlite:///{folder}/jobs.sqlite")
    responsiveness()
    load()


if __name__ == "__main__":
    main()
