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


class Toy:
    """One kernel in a copy of the runtime."""

    def __init__(self, root):
        self.root, self.cache = root, root / "cache"
        shutil.copytree(ROOT / "solver" / "runtime", root / "solver" / "runtime")
        (root / "solver" / "__init__.py").touch()
        (root / "solver" / "toy.py").write_text(f"from solver.rate import RATE\n{KERNEL}")

    def run(self, rate=1, first=""):
        (self.root / "solver" / "rate.py").write_text(f"RATE = {rate}\n")
        report = "from solver.toy import rate_now as k; print(k(), len(k.stats.cache_hits))"
        return subprocess.check_output(
            [sys.executable, "-B", "-c", f"{first}\n{report}"],
            cwd=self.root,
            env=os.environ | {"NUMBA_CACHE_DIR": str(self.cache)},
            text=True,
        ).strip()


# Root ignores a folder's permissions, so every way of writing fails as on a read-only mount.
READ_ONLY = """
import os, sys
def refuse(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes or event in ("os.mkdir", "os.rename"):
        raise OSError(30, "Read-only file system")
sys.addaudithook(refuse)
"""
FULL = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"


def test_a_full_damaged_or_read_only_cache(tmp_path):
    toy = Toy(tmp_path)
    assert toy.run(first=FULL) == "1 0"
    assert toy.run() == "1 0"
    for pattern in ("*.nbi", "*.nbc"):
        [file] = toy.cache.rglob(pattern)
        file.write_bytes(b"")
        assert toy.run() == "1 0"
    assert toy.run(first=READ_ONLY) == "1 1"


def test_without_a_cache_folder_no_code_is_stale(tmp_path):
    toy = Toy(tmp_path)
    toy.cache.write_text("a file in the folder's place")
    assert (toy.run(1), toy.run(2)) == ("1 0", "2 0")
    assert not list(tmp_path.rglob("*.nbi"))
