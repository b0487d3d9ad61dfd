"""Fuzzes one of our parsers with atheris: python -m benchmarks.service.fuzz PARSER [CPU_SECONDS]

PARSER is json, batch, items, history, numbers or dates. Each distinct failure is printed with its
input, and the run goes on. atheris comes with the `benchmarks` extra.
"""

import os
import shutil
import sys
import time
import traceback
from pathlib import Path
from tempfile import mkdtemp

import atheris


def main(name: str, seconds: str = "180") -> None:
    folder = Path(mkdtemp(prefix="freshshelf-fuzz-"))
    # The fuzzer cannot see into a kernel, but this way a read past an array's end is an error.
    os.environ |= {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(folder / "kernels")}
    import app.importing.json.repeats
    import app.importing.json.shape  # noqa: F401  Numba cannot compile instrumented code.

    with atheris.instrument_imports(include=["app.importing", "app.jobs.batches"]):
        from tests.support.parsers import PARSERS
    check, seeds = PARSERS[name]
    (corpus := folder / "corpus").mkdir()
    for number, seed in enumerate(seeds):
        check(seed)
        (corpus / str(number)).write_bytes(seed)
    failures: set[tuple[str, int | None]] = set()
    until, runs = time.process_time() + float(seconds), 0

    def try_one(content: bytes) -> None:
        nonlocal runs
        runs += 1
        try:
            check(content)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (place := (frame.filename, frame.lineno)) not in failures:
                failures.add(place)
                print(f"FAILED on {content!r}", traceback.format_exc(-4), sep="\n", flush=True)
        if time.process_time() > until:
            print(f"{name}: {runs:,} inputs, {len(failures)} distinct failures", flush=True)
            shutil.rmtree(folder)
            os._exit(bool(failures))

    options = ["-max_len=2000", "-timeout=120", "-verbosity=0", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(corpus), *options], try_one)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
