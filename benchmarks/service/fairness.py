"""One key's small requests while another floods.

python -m benchmarks.service.fairness [DATABASE_URL]

The URL must be of an empty database that is yours to fill. Without one, SQLite is used.
"""

import asyncio
import multiprocessing
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from app.commands.warming import run_every_kernel
from benchmarks.layout.instances import paper_like
from benchmarks.serving import body_of
from benchmarks.timing import heading, machine, row, seconds_of, shown
from tests.support.processes import Fleet, Server, bearer, eventually

_CLIENTS, _MOST_SECONDS = 100, 60
_SMALL = body_of(paper_like(64, 1))
_ENDLESS = body_of(paper_like(64, 1, algorithm="sahh", iterations=10**14))


def _floods() -> dict[str, tuple[str, bytes]]:
    stores = b",".join(b'{"id":%d,%s' % (number, _SMALL[1:]) for number in range(100))
    return {
        "Solves of 64 items": ("POST /solve", _SMALL),
        "Solves of 1,000 items": ("POST /solve", body_of(paper_like(1_000, 1))),
        "Solves of 20,000 items": ("POST /solve", body_of(paper_like(20_000, 1))),
        "Lists of jobs": ("GET /jobs", b""),
        "Small jobs": ("POST /jobs", _SMALL),
        "Endless searches": ("POST /jobs", _ENDLESS),
        "Batches of 100 stores": ("POST /batches", b'{"problems":[%s]}' % stores),
    }


async def _client(port: int, request: bytes, until: float) -> None:
    """It asks again at once, whatever the answer."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    while time.monotonic() < until:
        writer.write(request)
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))


def _flood(port: int, line: str, body: bytes) -> None:
    head = f"{line} HTTP/1.1\r\nAuthorization: Bearer flood\r\nContent-Length: {len(body)}\r\n\r\n"

    async def clients() -> None:
        request, until = head.encode() + body, time.monotonic() + _MOST_SECONDS
        each = (_client(port, request, until) for _ in range(_CLIENTS))
        await asyncio.gather(*each, return_exceptions=True)

    asyncio.run(clients())


def _timings(server: Server) -> tuple[float, float]:
    def solve() -> None:
        server.http.post("/solve", content=_SMALL).raise_for_status()

    def job() -> None:
        job_id = server.http.post("/jobs", content=_SMALL).raise_for_status().json()["id"]
        assert server.job(job_id, wait=30)["status"] == "succeeded"

    taken: list[list[float]] = [[], []]
    for _ in range(15):
        for seconds, ask in zip(taken, (solve, job), strict=True):
            time.sleep(0.05)
            seconds.append(seconds_of(ask))
    return median(taken[0]), median(taken[1])


def _clear(server: Server) -> None:
    while jobs := server.http.get("/jobs?limit=500", headers=bearer("flood")).json()["jobs"]:
        for job in jobs:
            server.http.delete(f"/jobs/{job['id']}", headers=bearer("flood"))


def main() -> None:
    run_every_kernel()
    print(machine())
    heading(f"{_CLIENTS} clients of another key send", "Small solve", "Small job")
    with TemporaryDirectory() as folder, Fleet(Path(folder), XDG_STATE_HOME=folder) as fleet:
        if len(sys.argv) > 1:
            fleet.settings["database_url"] = sys.argv[1]
        server = fleet.serve(api_keys="flood,calm")
        server.http.headers.update(bearer("calm"))
        for name, (line, body) in _floods().items():
            idle = _timings(server)
            flood = multiprocessing.Process(target=_flood, args=(server.port, line, body))
            flood.start()
            time.sleep(2)
            try:
                busy = _timings(server)
                assert flood.is_alive(), "the flood ended too soon"
            finally:
                flood.kill()
            pairs = zip(busy, idle, strict=True)
            row(name, *(f"{shown(now)}, {now / calm:.1f} × {shown(calm)}" for now, calm in pairs))
            eventually(lambda: not server.metric("solves_in_progress"))
            _clear(server)


if __name__ == "__main__":
    main()
