"""Starts the freshshelf command, also as `python -m app`."""

import gc
import sys

from app.cpu_level import choose_cpu_level


def start() -> int:
    # Numba makes some 100,000 lasting objects, and a large request as many. By default the
    # collector would walk them again and again, and once more at the exit.
    gc.set_threshold(50_000)
    choose_cpu_level()
    from app.cli import main

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(start())
