"""Jobs and batches under kills, freezes and restarts.

python -m benchmarks.service.soak [FAULTS [SEED]]

Three quarters of the faults hit an API node, three workers and a PostgreSQL cluster of its own, and
the rest one `serve` on SQLite. It fails if a job is lost, doubled, failed or has a wrong result.
"""

import random
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx

from app.commands.warming import run_every_kernel
from benchmarks.layout.instances import paper_like
from benchmarks.ordering.stores import store_morning
from benchmarks.timing import heading, machine, row
from solver import backtest, order, solve
from tests.support.postgres import Postgres
from tests.support.processes import Fleet, Process, Server
from tests.support.stores import past_sales

_TIMEOUT_SECONDS = 2
_MOST_UNFINISHED = 8
_MOST_SECONDS = 3600


@dataclass(frozen=True)
class Sent:
    """An accepted job, and the profit that each of its stores must get."""

    id: str
    profits: dict[str, float]


def _profit_in(result: dict[str, Any]) -> float:
    """Of a plan, an order or a backtest."""
    if "freshshelf" in result:
        return float(result["freshshelf"]["profit"])
    return float(result["profit"] if "profit" in result else result["totals"]["expected_profit"])


class Client:
    """Keeps a few jobs under way, and sends each with one Idempotency-Key until it is accepted."""

    def __init__(self, api: Server, seed: int) -> None:
        self.api, self.over = api, threading.Event()
        self.sent: list[Sent] = []
        self._rng, self._until = random.Random(seed), time.monotonic() + _MOST_SECONDS
        problems = [
            paper_like(32, number, algorithm="sa", iterations=300_000, time_limit=3600)
            for number in range(6)
        ] + [paper_like(64, number) for number in range(6)]
        self._cases = [(each.model_dump(exclude_unset=True), solve(each)) for each in problems]
        self._morning, self._sales = store_morning(seed, 30, 8), past_sales(10, 70)
        self._order_profit = order(self._morning).totals.expected_profit
        self._replayed_profit = backtest(self._sales).freshshelf.profit

    def run(self) -> None:
        unfinished: list[str] = []
        while not self.over.wait(0.1):
            if len(unfinished) < _MOST_UNFINISHED:
                self.sent.append(self._submit())
                unfinished.append(self.sent[-1].id)
            elif self.insist("GET", f"/jobs/{unfinished[0]}")["finished_at"]:
                unfinished.pop(0)
            else:
                unfinished.append(unfinished.pop(0))

    def _submit(self) -> Sent:
        key = {"Idempotency-Key": f"job-{len(self.sent)}"}
        if (kind := self._rng.random()) < 0.1:
            job_id = self.insist("POST", "/backtest", json=self._sales, headers=key)["id"]
            return Sent(job_id, {job_id: self._replayed_profit})
        if kind < 0.2:
            mornings = [{"id": f"store-{number}", **self._morning} for number in range(8)]
            job_id = self.insist("POST", "/batches", json={"orders": mornings}, headers=key)["id"]
            return Sent(job_id, {each["id"]: self._order_profit for each in mornings})
        if kind < 0.85:
            problem, plan = self._rng.choice(self._cases)
            job_id = self.insist("POST", "/jobs", json=problem, headers=key)["id"]
            return Sent(job_id, {job_id: plan.profit})
        stores = {f"store-{number}": self._rng.choice(self._cases) for number in range(20)}
        body = {"problems": [{"id": name, **case[0]} for name, case in stores.items()]}
        job_id = self.insist("POST", "/batches", json=body, headers=key)["id"]
        return Sent(job_id, {name: case[1].profit for name, case in stores.items()})

    def insist(self, method: str, path: str, **options: Any) -> Any:
        while time.monotonic() < self._until:
            with suppress(httpx.TransportError):
                answer = self.api.http.request(method, path, **options)
                if answer.status_code != 503:
                    return answer.raise_for_status().json()
            time.sleep(0.2)
        raise TimeoutError("the soak ran out of time")

    def verdicts(self) -> Counter[str]:
        found = Counter(self._verdict(each) for each in self.sent)
        stored, query = 0, {"limit": "500"}
        while query:
            page = self.insist("GET", "/jobs", params=query)
            stored += len(page["jobs"])
            query = {"limit": "500", "cursor": page["next_cursor"]} if page["next_cursor"] else {}
        found["doubled"] += max(stored - len(self.sent), 0)
        return found

    def _verdict(self, sent: Sent) -> str:
        answer = self.api.http.get(f"/jobs/{sent.id}", params={"wait": 300}, timeout=330)
        if answer.status_code == 404 or answer.raise_for_status().json()["finished_at"] is None:
            return "lost"
        lines = self.api.results(sent.id)
        if [line["id"] for line in lines] != list(sent.profits):
            return "doubled" if len(lines) > len(sent.profits) else "lost"
        if any("error" in line for line in lines):
            return "failed"
        right = [_profit_in(line["result"]) for line in lines] == list(sent.profits.values())
        return "right" if right else "wrong"


class Faults:
    """Each method is one fault. A worker is hit only once it works."""

    def __init__(self, fleet: Fleet, client: Client, workers: int, seed: int) -> None:
        self._fleet, self._client, self.rng = fleet, client, random.Random(seed)
        self._workers = fleet.workers(workers)
        self._api_arguments = ["--no-worker"] if workers else []

    def kill_worker(self) -> None:
        self._replace(Process.kill)

    def stop_worker(self) -> None:
        self._replace(Process.terminate)

    def freeze_worker(self) -> None:
        with self._a_worker().frozen():
            self.pause()

    def kill_server(self) -> None:
        self._client.api.kill()
        self._client.api = self._fleet.serve(*self._api_arguments)

    def freeze_server(self) -> None:
        with self._client.api.frozen():
            self.pause()

    def pause(self) -> None:
        """Shorter or longer than the worker timeout."""
        time.sleep(self.rng.uniform(0.2, 1.6 * _TIMEOUT_SECONDS))

    def _a_worker(self) -> Process:
        working = [each for each in self._workers if "worker started" in each.output]
        worker = self.rng.choice(working or self._workers)
        worker.await_output("worker started")
        return worker

    def _replace(self, end: Callable[[Process], object]) -> None:
        end(worker := self._a_worker())
        self._workers.remove(worker)
        self._workers.append(self._fleet.start(Process, "worker"))


def soak(count: int, seed: int, postgres: Postgres | None) -> bool:
    """Whether every job came out right."""
    with TemporaryDirectory() as folder, Fleet(Path(folder), XDG_STATE_HOME=folder) as fleet:
        fleet.settings["worker_timeout_seconds"] = _TIMEOUT_SECONDS
        if postgres:
            fleet.settings["database_url"] = postgres.new_database()
        client = Client(fleet.serve(*["--no-worker"] * bool(postgres)), seed)
        faults = Faults(fleet, client, 3 if postgres else 0, seed)
        kinds = _postgres_faults(faults, postgres) if postgres else _lone_faults(faults)
        done, started = Counter[str](), time.monotonic()
        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(client.run)
            try:
                while done.total() < count and not sending.done():
                    time.sleep(faults.rng.uniform(0.1, 1.2))
                    fault = faults.rng.choice(kinds)
                    fault()
                    done[fault.__name__.replace("_", " ")] += 1
            finally:
                client.over.set()
        sending.result()
        verdicts = client.verdicts()
    row(
        "PostgreSQL" if postgres else "SQLite",
        ", ".join(f"{times} {name}" for name, times in sorted(done.items())),
        f"{len(client.sent):,}",
        f"{sum(len(each.profits) for each in client.sent):,}",
        *(str(verdicts[name]) for name in ("lost", "doubled", "failed", "wrong")),
        f"{time.monotonic() - started:.0f}",
    )
    return verdicts["right"] == verdicts.total() > 0


def _lone_faults(faults: Faults) -> list[Callable[[], None]]:
    return [faults.kill_server, faults.freeze_server, faults.freeze_server]


def _postgres_faults(faults: Faults, postgres: Postgres) -> list[Callable[[], None]]:
    def restart_database() -> None:
        postgres.stop()
        postgres.start()

    def freeze_database() -> None:
        with postgres.frozen():
            faults.pause()

    twice = [faults.kill_worker, faults.freeze_worker, restart_database]
    return [*twice, *twice, freeze_database, faults.stop_worker, *_lone_faults(faults)[:2]]


def main(count: int = 200, seed: int = 1) -> int:
    run_every_kernel()
    print(machine())
    heading("Store", "Faults", "Jobs", "Stores", "Lost", "Doubled", "Failed", "Wrong", "Seconds")
    with Postgres() as postgres:
        many = soak(count - count // 4, seed, postgres)
    return not (soak(count // 4, seed, None) and many)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
