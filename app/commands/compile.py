"""freshshelf compile."""

from app.commands.shared.common import AddParser


def register(add_parser: AddParser) -> None:
    parser = add_parser("compile", help="compile the solver now, and not at its first use")
    parser.set_defaults(run=run)


def run(_options: object) -> None:
    from app.commands.warming import run_every_kernel

    run_every_kernel()
