"""The largest and the worst bodies, eight at once: python -m benchmarks.service.memory [WORD...]

Each case whose name has one of the words runs on a fresh service with a budget of 1.1 GB, and fails
if it ever holds 1.5 GB, with its child processes, or keeps /health/live waiting for a second.
With ALONE=1, each body is sent once, to show what one costs.
The JSON histories are about the longest that this budget admits.
"""

import gzip
import io
import json
import os
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import pandas as pd
import xlsxwriter

from app.commands.warming import run_every_kernel
from benchmarks.layout.instances import paper_like
from benchmarks.serving import body_of, megabytes
from benchmarks.timing import heading, machine, row
from tests.support.processes import Fleet, Server

_CAP, _BUDGET = 1_500_000_000, 1_100_000_000
_BODY = 64 * 1024**2 - 1000
_DEFAULTS = {"facing_width": 1, "price": 3, "unit_cost": 1, "daily_sales": 9, "shelf_life": 5}


def _compact(data: object) -> bytes:
    return json.dumps(data, separators=(",", ":")).encode()


def _filled(template: bytes, entry: bytes, size: int = _BODY) -> bytes:
    return template % b",".join([entry] * (size // (len(entry) + 1)))


@cache
def _large() -> bytes:
    return body_of(paper_like(100_000, 1))


def _bare(count: int, **defaults: object) -> dict[str, object]:
    items = [{"id": number} for number in range(count)]
    return {"items": items, "shelf_width": 3 * count, "defaults": _DEFAULTS | defaults}


def _as_text() -> bytes:
    problem = json.loads(_large())
    problem["items"] = [{k: str(v) for k, v in item.items()} for item in problem["items"]]
    return _compact(problem)


def _spoiled(count: int = 100_000, /, **fields: object) -> bytes:
    problem = json.loads(_large())
    del problem["items"][count:]
    problem["items"][-1] |= fields
    return _compact(problem)


def _batch() -> bytes:
    store = body_of(paper_like(200, 1))[1:]
    stores = (b'{"id":%d,%s' % (number, store) for number in range(_BODY // (len(store) + 12)))
    return b'{"problems":[%s]}' % b",".join(stores)


def _rows(items: int, days: int) -> Iterable[tuple[str, int, int]]:
    for day in range(days):
        text = str(date(2024, 1, 1) + timedelta(day))
        yield from ((text, item, (item * 7 + day * day) % 23) for item in range(items))


def _history(items: int, days: int) -> dict[str, object]:
    return dict(zip(("date", "id", "quantity"), zip(*_rows(items, days), strict=True), strict=True))


def _sales_file() -> bytes:
    lines = (b"%s,%d,%d\n" % (day.encode(), item, sold) for day, item, sold in _rows(10_000, 350))
    return b"date,id,quantity\n" + b"".join(lines)


def _workbook() -> bytes:
    with xlsxwriter.Workbook(content := io.BytesIO(), {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate([("date", "id", "quantity"), *_rows(3_000, 333)]):
            sheet.write_row(number, 0, cells)
    return content.getvalue()


def _parquet() -> bytes:
    return bytes(pd.DataFrame(_history(10_000, 350)).to_parquet())


def _item_file() -> bytes:
    lines = (b"%d,1,3,1,9,5\n" % number for number in range(100_000))
    return f"id,{','.join(_DEFAULTS)}\n".encode() + b"".join(lines)


def _morning() -> bytes:
    items = [{"id": number, "stock": number % 9} for number in range(20_000)]
    defaults = {"price": 3, "unit_cost": 1, "shelf_life": 3}
    return _compact({"items": items, "defaults": defaults, "history": _history(20_000, 77)})


def _past_sales() -> bytes:
    """Only the last two days are replayed, or eight would take hours."""
    request = {"items": _bare(1_700)["items"], "defaults": _DEFAULTS, "start": "2025-11-29"}
    return _compact(request | {"history": _history(1_700, 700)})


def _evaluation(problem: bytes, **last: object) -> bytes:
    plan = [{"id": f"item-{number + 1}", "facings": 1} for number in range(100_000)]
    return b'{"problem":%s,"plan":%s}' % (problem, _compact([*plan[:-1], plan[-1] | last]))


def _bare_spoiled() -> bytes:
    problem = _bare(100_000)
    return _compact(problem).replace(b'{"id":99999}', b'{"id":99999,"price":-1}')


_ALLOWED = b'{"shelf_width":1,"items":[{"id":1,"allowed_shelves":[%s]}]}'
_CASES: dict[str, tuple[str, Callable[[], bytes]]] = {
    "bad: a million empty lists": ("/solve", lambda: _filled(_ALLOWED, b"[]", 3_000_000)),
    "bad: 64 MiB of empty lists": ("/solve", lambda: _filled(_ALLOWED, b"[]")),
    "bad: 64 MiB of `{}` as items": ("/solve", lambda: _filled(b'{"items":[%s]}', b"{}")),
    "bad: the same in a batch": (
        "/batches",
        lambda: _filled(b'{"problems":[{"id":1,"items":[%s]}]}', b"{}"),
    ),
    "bad: 64 MiB of short lists": (
        "/jobs",
        lambda: _filled(b'{"items":[%s]}', b"[%s]" % b",".join([b"[]"] * 1000)),
    ),
    "bad: 64 MiB of fractions": ("/solve", lambda: _filled(_ALLOWED, b"1.5")),
    "bad: 64 MiB of fields": (
        "/solve",
        lambda: b"{%s}" % b",".join(b'"%x":1' % number for number in range(6_000_000)),
    ),
    "bad: 100,000 items with numbers as text": ("/solve", _as_text),
    "bad: the last of 100,000 prices": ("/solve", lambda: _spoiled(price=-1)),
    "bad: the last of 100,000 ids": ("/solve", lambda: _spoiled(id="item-1")),
    "bad: the last of 100,000 bare items": ("/solve", _bare_spoiled),
    "bad: the last price to evaluate": ("/evaluate", lambda: _evaluation(_spoiled(price=-1))),
    "bad: the last facings to evaluate": ("/evaluate", lambda: _evaluation(_large(), facings=-1)),
    "bad: the last id to evaluate": ("/evaluate", lambda: _evaluation(_large(), id="other")),
    "bad: the last price to simulate": (
        "/simulate",
        lambda: b'{"problem":%s}' % _spoiled(price=-1),
    ),
    "bad: too many items to simulate": ("/simulate", lambda: b'{"problem":%s}' % _large()),
    "bad: the last price to order": ("/orders", lambda: _spoiled(20_000, price=-1)),
    "bad: 100,000 items that do not fit": (
        "/solve",
        lambda: _compact(json.loads(_large()) | {"shelf_width": 1}),
    ),
    "solve: 100,000 items": ("/solve", _large),
    "solve: 70,000 bare items, a long category": (
        "/solve",
        lambda: _compact(_bare(70_000, category="🥕" * 200)),
    ),
    "solve: 5,000,000 table entries": (
        "/solve",
        lambda: _compact(_bare(25_000, max_facings=200) | {"time_limit": 30}),
    ),
    "export: 100,000 items as a workbook": ("/solve?format=xlsx", _large),
    "export: 100,000 items as a picture": ("/solve?format=svg", _large),
    "evaluate: 100,000 items": ("/evaluate", lambda: _evaluation(_large())),
    "curves: 2,000 items of 200 facings": (
        "/curves",
        lambda: _compact(_bare(2_000, max_facings=200)),
    ),
    "job: 100,000 items, and its plan": ("/jobs", _large),
    "batch: 64 MiB, and its results": ("/batches", _batch),
    "import: 100,000 items": ("/import?shelf_width=300000", _item_file),
    "calibrate: 3,500,000 rows": ("/calibrate", _sales_file),
    "calibrate: a workbook of 1,000,000 rows": ("/calibrate", _workbook),
    "calibrate: Parquet of 3,500,000 rows": ("/calibrate", _parquet),
    "orders: 20,000 items, 1,540,000 rows": ("/orders", _morning),
    "simulate: 100,000 days": (
        "/simulate",
        lambda: _compact({"problem": _bare(950), "days": 100}),
    ),
    "backtest: 1,200,000 rows, and its result": ("/backtest", _past_sales),
    "forecast: 2,700,000 rows": ("/forecast", lambda: _compact({"history": _history(8_000, 336)})),
}


def _send(server: Server, route: str, zipped: bytes) -> int:
    """A job is followed to its last byte. Nothing of an answer is kept."""
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    with httpx.Client(base_url=server.url, timeout=900, trust_env=False) as http:
        with http.stream("POST", route, content=zipped, headers=headers) as answer:
            sum(map(len, answer.iter_raw()))
        if answer.status_code == 202:
            with http.stream("GET", f"{answer.headers['location']}/results") as results:
                failed = sum(b'"error":{' in piece for piece in results.iter_raw())
            assert (results.status_code, failed) == (200, 0)
    return answer.status_code


def _with_children(pid: int) -> float:
    """Bytes. A workbook is unpacked in a process of its own."""
    total = megabytes(pid, "VmRSS")
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError, IndexError):
            for child in listing.read_text().split():
                # Until it starts its own program, a child shows its parent's memory.
                if b"unpacking" in Path(f"/proc/{child}/cmdline").read_bytes():
                    total += megabytes(int(child), "RssAnon")
    return 1e6 * total


def _watch(server: Server, over: threading.Event) -> tuple[float, float, float]:
    """The slowest answer of /health/live, and the most memory that was booked and that was held."""
    slowest = booked = held = 0.0
    while not over.wait(0.05):
        slowest = max(slowest, server.http.get("/health/live").elapsed.total_seconds())
        booked = max(booked, server.metric("memory_booked_bytes"))
        held = max(held, _with_children(server.popen.pid))
    return slowest, booked, held


def measure(name: str, count: int) -> bool:
    """Whether the service stayed under the cap, and alive."""
    route, make = _CASES[name]
    body = make()
    zipped, over = gzip.compress(body, 1), threading.Event()
    with TemporaryDirectory() as folder, Fleet(Path(folder)) as fleet:
        server = fleet.serve(
            memory_budget_bytes=_BUDGET,
            max_wait_seconds=900,
            max_solve_seconds=900,
            XDG_STATE_HOME=folder,
        )
        idle, started = server.reset_peak(), time.monotonic()
        with ThreadPoolExecutor(count + 1) as pool:
            watch = pool.submit(_watch, server, over)
            try:
                statuses = Counter(pool.map(lambda _: _send(server, route, zipped), range(count)))
            finally:
                over.set()
        slowest, booked, held = watch.result()
        peak = max(held, server.memory("VmHWM"))
    row(
        name,
        f"{len(body) / 1e6:.1f}",
        ", ".join(f"{times} × {status}" for status, times in sorted(statuses.items())),
        f"{booked / 1e6:,.0f}",
        f"{peak / 1e6:,.0f}",
        f"{(peak - idle) / len(body) / count:.1f}",
        f"{slowest:.2f}",
        f"{time.monotonic() - started:.0f}",
    )
    return peak < _CAP and slowest < 1 and max(statuses) < 500


def main() -> int:
    run_every_kernel()
    print(machine())
    count = 1 if os.environ.get("ALONE") else 8
    heading(
        f"{count} at once",
        *("Body (MB)", "Answers", "Booked (MB)", "Peak (MB)", "Growth a body's byte"),
        *("Slowest /health/live (s)", "Seconds"),
    )
    chosen = [name for name in _CASES if any(word in name for word in sys.argv[1:] or [""])]
    return not all([measure(name, count) for name in chosen])  # noqa: C419


if __name__ == "__main__":
    sys.exit(main())
