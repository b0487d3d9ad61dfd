"""A disk that fills up, as the store sees it."""

import shutil
from types import SimpleNamespace

from fastapi.testclient import TestClient

from app.main import create_app
from app.settings import Settings
from tests.support.problems import small


def test_a_nearly_full_disk_takes_no_job_and_still_deletes(tmp_path, monkeypatch):
    client = TestClient(create_app(Settings(database_url=f"sqlite:///{tmp_path}/jobs.sqlite")))
    path, reserve = client.post("/jobs", json=small()).headers["location"], "jobs.sqlite-reserve"
    assert (tmp_path / reserve).stat().st_size > 0
    with monkeypatch.context() as full:
        full.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
        assert client.delete(path).status_code == 204
        assert not (tmp_path / reserve).exists()
        assert client.get("/health").status_code == 503
        assert client.post("/jobs", json=small()).status_code == 503
    assert client.get("/health").status_code == 200
    assert (tmp_path / reserve).exists()
