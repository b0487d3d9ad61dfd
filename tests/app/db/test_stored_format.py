"""What a release stored opens, and its unfinished jobs finish, in every later one."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from app.cli import main

STORES = sorted((Path(__file__).parent / "formats").glob("format-*.sqlite.gz"))


def restore(store, folder):
    path = folder / "jobs.sqlite"
    path.write_bytes(gzip.decompress(store.read_bytes()))
    return path


def assert_holds(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(now[name], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == then


@pytest.mark.parametrize("store", STORES, ids=lambda store: store.name)
def test_a_stored_database_opens_and_finishes(store, fleet, tmp_path):
    known = json.loads(store.with_name(store.name.replace("sqlite.gz", "json")).read_text())
    restore(store, tmp_path)
    server = fleet.serve(
        api_keys=known["key"], job_retention_seconds=1e10, worker_timeout_seconds=2
    )
    server.http.headers["Authorization"] = f"Bearer {known['key']}"
    for job in known["finished"]:
        assert_holds(server.job(job["id"]), job)
        if job["result"]:
            assert server.http.get(f"/jobs/{job['id']}?format=csv").status_code == 200
    for job_id, lines in known.get("results", {}).items():
        assert_holds(server.results(job_id), lines)
    for job_id, stores in known["unfinished"].items():
        assert server.job(job_id, wait=60)["status"] == "succeeded"
        assert ["result" in line for line in server.results(job_id)] == [True] * stores
    once = known["idempotent"]
    assert server.submit(once["body"], headers={"Idempotency-Key": once["key"]}) == once["id"]


def test_a_store_of_a_later_format_is_left_alone(tmp_path, monkeypatch, capsys):
    path = restore(STORES[0], tmp_path)
    with closing(sqlite3.connect(path, isolation_level=None)) as store:
        store.execute("UPDATE freshshelf_format SET version = 99")
    monkeypatch.setenv("FRESHSHELF_DATABASE_URL", f"sqlite:///{path}")
    monkeypatch.setattr("app.commands.shared.starting.configure_logs", lambda _: None)
    assert main(["serve"]) == 1
    assert "its format is version 99" in capsys.readouterr().err
