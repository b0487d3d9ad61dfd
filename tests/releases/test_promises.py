"""No name, flag, setting, route or field of a release is ever taken away."""

from pathlib import Path

import pytest

import solver
from tests.releases.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


def missing(release):
    return sorted(set(release.read_text("utf-8").splitlines()) - surface())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_had_is_still_there(release):
    assert missing(release) == []


def test_a_removal_is_noticed(monkeypatch):
    monkeypatch.setattr(solver, "__all__", [name for name in solver.__all__ if name != "check"])
    assert "solver.check(limits)" in missing(RELEASES[0])
