"""A setting that the docs or Compose leave out is one that nobody can use."""

import pytest

from app.settings import Settings
from tests.support.processes import ROOT


@pytest.mark.parametrize("name", [name.upper() for name in Settings.model_fields])
def test_a_setting_is_documented_and_passed_on(name):
    docs = "".join((ROOT / "docs" / page).read_text() for page in ("operations.md", "limits.md"))
    assert f"`{name}`" in docs
    # In a container the service has keys, and so takes any host.
    passed_on = f"  FRESHSHELF_{name}:" in (ROOT / "docker-compose.yml").read_text()
    assert passed_on or name == "ALLOWED_HOSTS"
