"""A chain's night: python -m benchmarks.service.night [--stores N] [--runs N]

`freshshelf batch` sends invented stores to a service with two workers, on a PostgreSQL cluster
that is made for the run. The plain loop reads the same file with the same code, on one core.
"""

import argparse
import filecmp
import gc
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import msgspec
import psycopg

from app.exporting.order.formats import ORDER_JSON
from app.importing.json.requests import read_request
from app.jobs.batches.lines import result_line
from app.ordering import order_from_json
from benchmarks.ordering.stores import store_morning
from benchmarks.serving import cpu_seconds, megabytes, running, serving
from benchmarks.timing import SEEDS, heading, machine, row, seconds_of, shown, times
from solver import Limits, OrderRequest
from solver.warmup import warm_up
from tests.support.postgres import Postgres

STORES = 1000


@dataclass(frozen=True)
class _Run:
    plain: float
    batch: float
    cpu: list[float]
    """Seconds: of the command, the API, and both workers."""
    memory: list[float]
    """Peaks in MB: of the command, the API, and the larger worker."""
    database: float
    """Its largest size, in MB."""


def write_stores(path: Path, stores: int, seed: int) -> None:
    with path.open("wb") as file:
        for number in range(stores):
            store = {"id": f"store-{number}"} | store_morning(seed * 1_000_000 + number)
            file.write(msgspec.json.encode(store) + b"\n")


def plain_loop(source: Path, target: Path) -> None:
    cores, limits = os.sched_getaffinity(0), Limits(threads=1)
    os.sched_setaffinity(0, {min(cores)})
    stores: list[str] = []

    def note_id(request: dict[str, object]) -> object:
        stores.append(str(request.pop("id")))
        return request

    with source.open("rb") as lines, target.open("wb") as results:
        for line in lines:
            sheet = order_from_json(read_request(OrderRequest, line, limits, amend=note_id), limits)
            results.write(result_line(stores.pop(), ORDER_JSON.dump_json(sheet)))
    os.sched_setaffinity(0, cores)


def _run(folder: Path, url: str, port: int, pids: Sequence[int]) -> _Run:
    source, ours, plain = folder / "stores.jsonl", folder / "batch.jsonl", folder / "plain.jsonl"
    loop = seconds_of(lambda: plain_loop(source, plain))
    arguments = "batch", str(source), "-o", str(ours), "--url", f"http://127.0.0.1:{port}"
    before, started = [cpu_seconds(pid) for pid in pids], time.perf_counter()
    own = peak = size = 0.0
    with (
        psycopg.connect(url, autocommit=True) as database,
        subprocess.Popen([sys.executable, "-m", "app", *arguments]) as command,
    ):
        while command.returncode is None:
            with suppress(IndexError):  # It has just ended.
                own, peak = cpu_seconds(command.pid), megabytes(command.pid, "VmHWM")
            for (now,) in database.execute("SELECT pg_database_size(current_database())"):
                size = max(size, now / 1e6)
            with suppress(subprocess.TimeoutExpired):
                command.wait(0.5)
        seconds = time.perf_counter() - started
    assert command.returncode == 0
    assert filecmp.cmp(ours, plain, shallow=False)
    api, *workers = (cpu_seconds(pid) - earlier for pid, earlier in zip(pids, before, strict=True))
    peaks = [megabytes(pid, "VmHWM") for pid in pids]
    return _Run(loop, seconds, [own, api, sum(workers)], [peak, peaks[0], max(peaks[1:])], size)


def night(stores: int = STORES, runs: int = len(SEEDS)) -> None:
    """A tenth of the stores go first, to show how the memory grows."""
    gc.freeze()  # The plain loop gets the service's settings.
    gc.set_threshold(50_000)
    heading(
        "Stores of 300 items",
        "Plain loop",
        "`freshshelf batch`",
        "Ratio",
        "CPU a store: command, API, workers",
        "Peak MB: command, API, a worker",
        "Database, MB",
    )
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        url = stack.enter_context(Postgres()).new_database()
        api = stack.enter_context(serving("app", "serve", "--no-worker", database_url=url))
        workers = [stack.enter_context(running("app", "worker", database_url=url)) for _ in "ab"]
        while "freshshelf_workers 2" not in api.http.get("/metrics").text:
            time.sleep(0.5)
        for count, repeats in ((max(stores // 10, 1), 1), (stores, runs)):
            done = []
            for seed in range(1, repeats + 1):
                write_stores(folder / "stores.jsonl", count, seed)
                done.append(_run(folder, url, api.port, [api.pid, *workers]))
                print(f"Seed {seed}: {done[-1].batch / done[-1].plain:.2f}", file=sys.stderr)
            _report(count, done)


def _report(stores: int, runs: list[_Run]) -> None:
    cpu = (median(each) / stores for each in zip(*(run.cpu for run in runs), strict=True))
    peaks = map(max, zip(*(run.memory for run in runs), strict=True))
    row(
        f"{stores:,}",
        shown(median(run.plain for run in runs)),
        shown(median(run.batch for run in runs)),
        f"{times(median(run.batch / run.plain for run in runs))} the time",
        ", ".join(map(shown, cpu)),
        ", ".join(f"{peak:.0f}" for peak in peaks),
        f"{max(run.database for run in runs):.0f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stores", type=int, default=STORES)
    parser.add_argument("--runs", type=int, default=len(SEEDS))
    options = parser.parse_args()
    warm_up()
    print(machine())
    night(options.stores, options.runs)


if __name__ == "__main__":
    main()
