"""A PostgreSQL cluster of our own, in a temporary folder, that a test may stop and start."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

import psycopg


def binaries() -> Path | None:
    """The folder with initdb and pg_ctl, or None. Debian keeps it off the PATH."""
    if found := shutil.which("initdb"):
        return Path(found).resolve().parent
    return max(
        (path.parent for path in Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None
    )


class Postgres:
    def __enter__(self) -> Self:
        self._folder = Path(tempfile.mkdtemp(prefix="freshshelf-postgres-"))
        self._user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self._databases = 0
        self._run("initdb", "--username=freshshelf", "--auth=trust", "-E", "UTF8", "--no-sync")
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        if (self._folder / "data" / "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self._folder)

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self.port} -k {self._folder}"
        self._run("pg_ctl", "start", "--wait", "-l", self._folder / "log", "-o", options)

    def stop(self) -> None:
        """As in a crash: every connection is cut, with no checkpoint."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """As on a machine that hangs: connections stay open, and nothing answers. Needs Linux."""
        leader = int((self._folder / "data" / "postmaster.pid").read_text().split()[0])
        os.kill(leader, signal.SIGSTOP)
        family = [leader]
        try:
            for status in Path("/proc").glob("[0-9]*/status"):
                with suppress(OSError):
                    if f"\nPPid:\t{leader}\n" in status.read_text():
                        family.append(int(status.parent.name))
                        os.kill(family[-1], signal.SIGSTOP)
            yield
        finally:
            for member in reversed(family):
                with suppress(ProcessLookupError):
                    os.kill(member, signal.SIGCONT)

    def new_database(self) -> str:
        self._databases += 1
        server = f"postgresql://freshshelf:unguessable@127.0.0.1:{self.port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE store{self._databases}")
        return f"{server}/store{self._databases}"

    def _run(self, program: str, *arguments: str | Path) -> None:
        subprocess.run(
            [Path(binaries() or "", program), "-D", self._folder / "data", *arguments],
            user=self._user,
            cwd=self._folder,
            check=True,
            stdout=subprocess.DEVNULL,
        )
