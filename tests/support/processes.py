"""Real freshshelf processes on loopback, for tests and benchmarks."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import httpx

ROOT = Path(__file__).parents[2]


def eventually(check, seconds=60):
    """The first true value of `check()`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return value


class Process:
    def __init__(self, log, arguments, settings):
        self._log = log
        variables = {f"FRESHSHELF_{name.upper()}": str(value) for name, value in settings.items()}
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                [sys.executable, "-m", "app", *arguments],
                cwd=ROOT,
                env=os.environ | variables,
                stdout=output,
                stderr=output,
            )

    @property
    def output(self):
        return self._log.read_text()

    def logged(self):
        return [json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{")]

    def await_output(self, pattern):
        def found():
            assert self.popen.poll() is None, self.output
            return re.search(pattern, self.output)

        return eventually(found, 240)

    def kill(self):
        self.popen.kill()
        self.popen.wait()

    def terminate(self):
        self.popen.terminate()
        return self.popen.wait(60)


class Server(Process):
    def __init__(self, log, arguments, settings):
        super().__init__(log, ["serve", "--port", "0", *arguments], settings)

    def ready(self):
        self.url = self.await_output(r"serving on (\S+)")[1]
        self.http = httpx.Client(base_url=self.url, timeout=90, trust_env=False)
        return self

    def submit(self, body, route="/jobs", **options):
        response = self.http.post(route, json=body, **options)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id, wait=0):
        response = self.http.get(f"/jobs/{job_id}", params={"wait": wait})
        assert response.status_code == 200, response.text
        return response.json()

    def running(self, job_id):
        """The job, once it has a plan to show."""
        return eventually(lambda: (job := self.job(job_id))["progress"]["profit"] and job)

    def results(self, job_id):
        text = self.http.get(f"/jobs/{job_id}/results").text
        return [json.loads(line) for line in text.splitlines()]


class Fleet:
    """Processes that share one job store. They are all killed at the end of the `with`."""

    def __init__(self, folder, **settings):
        self._folder, self._processes = folder, []
        self.settings = {"database_url": f"sqlite:///{folder / 'jobs.sqlite'}"} | settings

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()

    def _start(self, kind, arguments, settings):
        log = self._folder / f"process-{len(self._processes)}.log"
        self._processes.append(kind(log, arguments, self.settings | settings))
        return self._processes[-1]

    def serve(self, *arguments, **settings):
        return self._start(Server, arguments, settings).ready()

    def workers(self, count):
        started = [self._start(Process, ["worker"], {}) for _ in range(count)]
        for worker in started:
            worker.await_output("worker started")
        return started
