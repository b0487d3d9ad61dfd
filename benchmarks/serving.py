"""Real processes on loopback. Memory figures need Linux."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from solver import Problem

_HERE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Service:
    http: httpx.Client
    port: int
    pid: int

    def megabytes(self, field: str = "VmRSS") -> float:
        return megabytes(self.pid, field)

    def post(self, path: str, body: bytes) -> httpx.Response:
        headers = {"Content-Type": "application/json"}
        return self.http.post(path, content=body, headers=headers).raise_for_status()


def megabytes(pid: int, field: str) -> float:
    """`VmHWM` is the peak."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / 1e6


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def body_of(problem: Problem) -> bytes:
    return problem.model_dump_json(exclude_unset=True).encode()


@contextmanager
def running(module: str, *arguments: str, checkout: Path = _HERE, **settings: str) -> Iterator[int]:
    """Without a `database_url`, the process has a job store of its own."""
    with TemporaryDirectory() as folder:
        settings = {"database_url": f"sqlite:///{folder}/jobs.sqlite"} | settings
        environment = {k: v for k, v in os.environ.items() if not k.startswith("FRESHSHELF_")}
        environment |= {f"FRESHSHELF_{name.upper()}": value for name, value in settings.items()}
        with Path(folder, "log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", module, *arguments],
                env=environment | {"XDG_STATE_HOME": folder, "PYTHONPATH": str(checkout.resolve())},
                cwd=checkout,
                stdout=log,
                stderr=log,
            )
            try:
                yield process.pid
            finally:
                process.terminate()
                process.wait()


@contextmanager
def serving(
    module: str, *arguments: str, checkout: Path = _HERE, **settings: str
) -> Iterator[Service]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with (
        running(module, *arguments, "--port", str(port), checkout=checkout, **settings) as pid,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=600, trust_env=False) as http,
    ):
        for _ in range(1200):
            with suppress(httpx.ConnectError):
                http.get("/health")
                break
            time.sleep(0.1)
        yield Service(http, port, pid)
