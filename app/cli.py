"""The freshshelf command. Each subcommand imports what it needs only when it runs."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from app.commands import (
    backtest,
    batch,
    calibrate,
    compile,
    example,
    forecast,
    order,
    preview,
    serve,
    simulate,
    solve,
    worker,
)
from app.commands.shared.common import CommandError, announce_compiling
from app.db.errors import DatabaseAwayError
from solver import ProblemError
from solver.internal import on_compile


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="freshshelf", description="Facings, orders and markdowns for fresh produce."
    )
    parser.add_argument("--version", action="version", version=version("freshshelf"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (
        serve,
        worker,
        order,
        batch,
        solve,
        simulate,
        backtest,
        forecast,
        calibrate,
        preview,
        example,
        compile,
    ):
        command.register(commands.add_parser)
    options = parser.parse_args(arguments)
    try:
        with on_compile(announce_compiling):
            options.run(options)
        return 0
    except (CommandError, ProblemError) as error:
        for line in str(error).splitlines():
            print(f"freshshelf: {line}", file=sys.stderr)
        return 1
    except DatabaseAwayError as error:
        print(f"freshshelf: The job store cannot be used: {error.cause}.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # As under `| head`. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
