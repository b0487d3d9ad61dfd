import os

import pytest
from fastapi.testclient import TestClient

from app.commands.warming import run_every_kernel
from app.main import create_app
from tests.support.postgres import Postgres, binaries
from tests.support.processes import Fleet


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """No test may read the developer's settings, or write to their job store."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("FRESHSHELF_")]:
            if not name.startswith("FRESHSHELF_TEST_"):
                patch.delenv(name)
        store = tmp_path_factory.mktemp("store") / "jobs.sqlite"
        patch.setenv("FRESHSHELF_DATABASE_URL", f"sqlite:///{store}")
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session")
def compiled():
    """Fills the kernel cache, for tests that start processes of their own."""
    run_every_kernel()


@pytest.fixture(scope="session")
def client():
    """The application in this process. Job routes need a real server instead."""
    return TestClient(create_app())


@pytest.fixture
def fleet(compiled, tmp_path):
    with Fleet(tmp_path) as processes:
        yield processes


@pytest.fixture(scope="session")
def server(compiled, tmp_path_factory):
    """One `freshshelf serve` on SQLite, with two job slots. Leave no job running on it."""
    with Fleet(tmp_path_factory.mktemp("server")) as processes:
        yield processes.serve()


@pytest.fixture(scope="session")
def postgres():
    """A cluster of this test process's own. Leave it running."""
    if binaries() is None:
        pytest.skip("PostgreSQL's initdb is not installed")
    with Postgres() as cluster:
        yield cluster


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FRESHSHELF_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No skip is allowed: {report.longrepr[-1]}"
    return report
