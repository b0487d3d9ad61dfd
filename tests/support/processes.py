"""Real freshshelf processes on loopback, for tests and benchmarks. Memory figures need Linux."""

import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psycopg

ROOT = Path(__file__).parents[2]

Value = TypeVar("Value")
Started = TypeVar("Started", bound="Process")


def eventually(check: Callable[[], Value | None], seconds: float = 60) -> Value:
    """The first true value of `check()`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return value


def bearer(key: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {key}"}


class Process:
    """A setting in lower case is one of freshshelf's; one in upper case is any variable."""

    def __init__(self, log: Path, arguments: Sequence[str], settings: dict[str, Any]) -> None:
        self._log = log
        variables = {
            name if name.isupper() else f"FRESHSHELF_{name.upper()}": str(value)
            for name, value in settings.items()
        }
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                [sys.executable, "-m", "app", *arguments],
                cwd=ROOT,
                env=os.environ | variables,
                stdout=output,
                stderr=output,
                # A shell's background job ignores Ctrl-C, and hands that on.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    @property
    def output(self) -> str:
        return self._log.read_text()

    def logged(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{")]

    def await_output(self, pattern: str) -> re.Match[str]:
        def found() -> re.Match[str] | None:
            assert self.popen.poll() is None, self.output
            return re.search(pattern, self.output)

        return eventually(found, 240)

    def memory(self, field: str = "VmRSS") -> int:
        """In bytes. `VmHWM` is the peak."""
        status = Path(f"/proc/{self.popen.pid}/status").read_text()
        return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.popen.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def reset_peak(self) -> int:
        """Returns the memory in use now."""
        Path(f"/proc/{self.popen.pid}/clear_refs").write_text("5")
        return self.memory()

    @contextmanager
    def frozen(self) -> Iterator[None]:
        self.popen.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.popen.send_signal(signal.SIGCONT)

    def kill(self) -> None:
        self.popen.kill()
        self.popen.wait()

    def terminate(self) -> int:
        self.popen.terminate()
        return self.popen.wait(60)


class Server(Process):
    def __init__(self, log: Path, arguments: Sequence[str], settings: dict[str, Any]) -> None:
        super().__init__(log, ["serve", "--port", "0", *arguments], settings)

    def ready(self) -> Self:
        self.url = self.await_output(r"serving on (\S+)")[1]
        self.port = int(self.url.rpartition(":")[2])
        self.http = httpx.Client(base_url=self.url, timeout=90, trust_env=False)
        return self

    def connect(self, sent: bytes = b"") -> socket.socket:
        """A bare connection, for what an HTTP client would not do."""
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        connection.sendall(sent)
        return connection

    def metric(self, name: str, **options: Any) -> float:
        page = self.http.get("/metrics", **options).text
        return float(re.findall(rf"^freshshelf_{name} (\S+)", page, re.MULTILINE)[0])

    def submit(self, body: object, route: str = "/jobs", **options: Any) -> str:
        response = self.http.post(route, json=body, **options)
        assert response.status_code == 202, response.text
        return str(response.json()["id"])

    def job(self, job_id: str, wait: float = 0, **options: Any) -> Any:
        response = self.http.get(f"/jobs/{job_id}", params={"wait": wait}, **options)
        assert response.status_code == 200, response.text
        return response.json()

    def running(self, job_id: str, **options: Any) -> Any:
        """The job, once it has a plan to show."""
        return eventually(
            lambda: (job := self.job(job_id, **options))["progress"]["profit"] and job
        )

    def results(self, job_id: str) -> list[Any]:
        text = self.http.get(f"/jobs/{job_id}/results").text
        return [json.loads(line) for line in text.splitlines()]


class Fleet:
    """Processes that share one job store. They are all killed at the end of the `with`."""

    def __init__(self, folder: Path, **settings: Any) -> None:
        self._folder = folder
        self._processes: list[Process] = []
        self.settings = {"database_url": f"sqlite:///{folder / 'jobs.sqlite'}"} | settings

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()

    def start(self, kind: type[Started], *arguments: str, **settings: Any) -> Started:
        """Without waiting for it."""
        log = self._folder / f"process-{len(self._processes)}.log"
        self._processes.append(process := kind(log, arguments, self.settings | settings))
        return process

    @contextmanager
    def store(self) -> Iterator[Any]:
        """A connection to either database, on which DBOS's tables need no schema."""
        url = self.settings["database_url"]
        if url.startswith("sqlite"):
            with closing(sqlite3.connect(url.removeprefix("sqlite:///"), timeout=30)) as file, file:
                yield file
        else:
            with psycopg.connect(url, options="-c search_path=public,dbos") as connection:
                yield connection

    def stored(self, query: str) -> list[Any]:
        with self.store() as connection:
            cursor = connection.execute(query)
            return list(cursor.fetchall()) if cursor.description else []

    def serve(self, *arguments: str, **settings: Any) -> Server:
        return self.start(Server, *arguments, **settings).ready()

    def workers(self, count: int, **settings: Any) -> list[Process]:
        started = [self.start(Process, "worker", **settings) for _ in range(count)]
        for worker in started:
            worker.await_output("worker started")
        return started
