"""Makes the fixture of today's format, once: python -m tests.app.db.formats.make

It has a finished and a queued job of each kind, and two running ones, left by a killed server.
"""

import gzip
import json
from pathlib import Path
from tempfile import TemporaryDirectory

from app.db.tables import FORMAT_VERSION
from tests.support.problems import batch, slow, small
from tests.support.processes import Fleet, bearer
from tests.support.stores import morning, past_sales

KEY = "a key of this fixture"
KINDS = [
    ("/jobs", small(), 1),
    ("/batches", batch([small()] * 3), 3),
    ("/batches", {"orders": [morning("north"), morning("south")]}, 2),
    ("/backtest", past_sales(2, 35), 1),
]


def main():
    target = Path(__file__).with_name(f"format-{FORMAT_VERSION}.json")
    assert not target.exists(), "A fixture is never rewritten."
    with TemporaryDirectory() as folder, Fleet(Path(folder), XDG_STATE_HOME=folder) as fleet:
        server = fleet.serve(api_keys=KEY, job_retention_seconds=1e10)
        server.http.headers.update(bearer(KEY))
        once = {"key": "once", "body": small(algorithm="sa")}
        once["id"] = server.submit(once["body"], headers={"Idempotency-Key": once["key"]})
        ended = [once["id"], *(server.submit(body, route) for route, body, _ in KINDS)]
        finished = [server.job(job_id, wait=120) for job_id in ended]
        server.running(cancelled := server.submit(slow()))
        server.http.post(f"/jobs/{cancelled}/cancel")
        finished.append(server.job(cancelled, wait=60))
        results = {job["id"]: server.results(job["id"]) for job in finished}
        unfinished = {server.submit(slow(3)): 1 for _ in range(2)}
        for job_id in unfinished:
            server.running(job_id)
        unfinished |= {server.submit(body, route): stores for route, body, stores in KINDS}
        server.kill()
        fleet.stored("UPDATE freshshelf_workers SET seen_at = 0")
        copy = Path(folder, "copy.sqlite")
        fleet.stored(f"VACUUM INTO '{copy}'")
        target.with_suffix(".sqlite.gz").write_bytes(gzip.compress(copy.read_bytes(), mtime=0))
    known = {"key": KEY, "finished": finished, "unfinished": unfinished, "idempotent": once}
    target.write_text(json.dumps(known | {"results": results}) + "\n")


if __name__ == "__main__":
    main()
