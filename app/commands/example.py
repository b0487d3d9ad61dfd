"""freshshelf example."""

import json
from argparse import Namespace

from app.commands.shared.common import AddParser
from app.examples import EXAMPLES, example_problem


def register(add_parser: AddParser) -> None:
    parser = add_parser("example", help="print an example problem as JSON")
    parser.add_argument("name", nargs="?", choices=EXAMPLES, default="produce-department")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    print(json.dumps(example_problem(options.name), indent=2))
