import os

import pytest
from fastapi.testclient import TestClient

from app.main import create_app
from solver.warmup import warm_up


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """No test may read the developer's settings, or write to their job store."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("FRESHSHELF_")]:
            if not name.startswith("FRESHSHELF_TEST_"):
                patch.delenv(name)
        store = tmp_path_factory.mktemp("store") / "jobs.sqlite"
        patch.setenv("FRESHSHELF_DATABASE_URL", f"sqlite:///{store}")
        yield


@pytest.fixture(scope="session")
def compiled():
    """Fills the kernel cache, for tests that start processes of their own."""
    warm_up()


@pytest.fixture(scope="session")
def client():
    """The application in this process. Job routes need a real server instead."""
    return TestClient(create_app())
