"""Which source files a kernel can reach, so that its cached code is never stale."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_DYNAMIC = (b"import_module", b"__import__", b"sys.modules")
"""A file that has one of these may reach any other."""


def remember(module: str) -> bool:
    """Read the sources now, as they are imported. False if the module has none."""
    _read_package()
    if not (own := _file_of(module)).is_file():
        return False
    _source(own)
    return True


@cache
def fingerprint(module: str) -> str:
    """A digest of the module and all that it imports from `solver`, as they were remembered.

    Parsing them takes far longer than reading, and most processes need few of the kernels.
    """
    own = _file_of(module)
    reached = [own]
    for path in reached:
        reached.extend(sorted(_imported_by(path).difference(reached)))
    return hashlib.sha256(b"\0".join(map(_source, reached))).hexdigest()[:16]


def _file_of(module: str) -> Path:
    return _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _read_package() -> frozenset[Path]:
    paths = frozenset(_PACKAGE.rglob("*.py"))
    for path in paths:
        _source(path)
    return paths


@cache
def _source(path: Path) -> bytes:
    return path.read_bytes()


@cache
def _imported_by(path: Path) -> frozenset[Path]:
    source = _source(path)
    if any(word in source for word in _DYNAMIC) and path != Path(__file__):
        return frozenset(_files_of(_PACKAGE.name))
    package = ".".join(path.relative_to(_PACKAGE.parent).parts[:-1])
    names = _module_names(ast.parse(source), package)
    return frozenset(file for name in names for file in _files_of(name))


def _module_names(node: ast.AST, package: str) -> Iterator[str]:
    if isinstance(node, ast.Import):
        # `import a.b` binds `a`, and with it every module below `a`.
        yield from (each.name if each.asname else each.name.split(".")[0] for each in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield resolve_name("." * node.level + (node.module or ""), package)
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, ()):
            yield from _module_names(statement, package)


def _files_of(module: str) -> list[Path]:
    """A module's file, or all the files of a package."""
    if module.split(".")[0] != _PACKAGE.name:
        return []
    if (file := _file_of(module)) in _read_package():
        return [file]
    return [path for path in _read_package() if path.is_relative_to(file.with_suffix(""))]
