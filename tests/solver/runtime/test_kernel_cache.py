"""Numba watches only a kernel's own file. An edit to what it imports must reach it too."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.processes import ROOT

IMPORTS = {
    "absolute": "from solver.toy.rate import RATE",
    "in brackets": "from solver.toy.rate import (\n    RATE,\n)",
    "relative": "from .rate import RATE",
    "a module by name": "from . import rate\nRATE = rate.RATE",
    "plain": "import solver.toy.rate\nRATE = solver.toy.rate.RATE",
    "renamed": "import solver.toy.rate as r\nRATE = r.RATE",
    "indented": "try:\n    from solver.toy.rate import RATE\nexcept ImportError:\n    pass",
    "at second hand": "from solver.toy.middle import RATE",
    "through a package": "from solver.toy import RATE",
    "dynamic": "import importlib\nRATE = importlib.import_module('solver.toy.rate').RATE",
}
KERNEL = "from solver.runtime.compiled import kernel\n@kernel\ndef rate_now():\n    return RATE\n"
REPORT = f"""
import importlib
for number in range({len(IMPORTS)}):
    kernel = importlib.import_module(f"solver.toy.form_{{number}}").rate_now
    print(kernel(), len(kernel.stats.cache_hits))
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Each form's answer and cache hits: at first, once more, and after the edit."""
    root = tmp_path_factory.mktemp("copy")
    shutil.copytree(ROOT / "solver" / "runtime", root / "solver" / "runtime")
    (root / "solver" / "__init__.py").touch()
    toy = root / "solver" / "toy"
    toy.mkdir()
    for name in ("__init__.py", "middle.py"):
        (toy / name).write_text("from solver.toy.rate import RATE\n")
    for number, form in enumerate(IMPORTS.values()):
        (toy / f"form_{number}.py").write_text(f"{form}\n{KERNEL}")
    variables = os.environ | {"NUMBA_CACHE_DIR": str(root / "cache")}

    def run(rate):
        (toy / "rate.py").write_text(f"RATE = {rate}\n")
        command = [sys.executable, "-B", "-c", REPORT]
        return subprocess.check_output(command, cwd=root, env=variables, text=True).splitlines()

    return dict(zip(IMPORTS, zip(run(1), run(1), run(2), strict=True), strict=True))


@pytest.mark.parametrize("form", IMPORTS)
def test_the_cache_is_used_until_an_imported_file_changes(runs, form):
    assert runs[form] == ("1 0", "1 1", "2 0")
