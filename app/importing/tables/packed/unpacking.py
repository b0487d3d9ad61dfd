"""The process that unpacks one file, from standard input to standard output."""

import marshal
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

from app.importing.tables.packed.cells import Asked, TooLargeError

_READERS = {
    "xlsx": ("xlsx", "read"),
    "sparse xlsx": ("xlsx", "read_sparse"),
    "xlsb": ("xlsb", "read"),
    "xls": ("xls", "read"),
    "ods": ("ods", "read"),
    "parquet": ("parquet", "read"),
}


def main() -> None:
    """Answers with the names of all sheets and the chosen ones' cells, or a cause's name."""
    kind, content, wanted, (memory, seconds, *limits) = marshal.loads(sys.stdin.buffer.read())
    module, function = _READERS[kind]
    answer: Any
    try:
        read = getattr(import_module(f"{__package__}.{module}"), function)
    except ImportError:
        if kind != "parquet":
            raise
        sys.stdout.buffer.write(marshal.dumps("no_pyarrow"))
        return
    _bound(memory, seconds)
    try:
        answer = read(content, Asked(wanted, *limits))
    except TooLargeError as error:
        answer = str(error)
    except MemoryError:
        answer = "memory"
    except BaseException:  # A damaged file raises a dozen unrelated kinds, and Rust's panics.
        answer = "damaged"
    sys.stdout.buffer.write(marshal.dumps(answer))


def _bound(memory: int, seconds: int) -> None:
    """Linux enforces all of these. The bound on time ends a process whose caller was killed."""
    with suppress(ImportError):
        import resource

        for name, most in (("CORE", 0), ("DATA", memory), ("CPU", seconds)):
            with suppress(ValueError, OSError):
                resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (most, most))


if __name__ == "__main__":
    main()
