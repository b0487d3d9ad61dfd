"""freshshelf simulate."""

from argparse import Namespace
from typing import Any

from pydantic import TypeAdapter

from app.commands.shared.common import AddParser, load_settings, read_file, refuse_overwriting
from app.commands.shared.output import add_output_flags, for_terminal, format_of, writing
from app.commands.shared.problems import add_problem_flags, from_json, from_table, is_json
from app.commands.shared.reading import print_warnings
from app.importing.json.parsing import parse_json
from app.importing.json.requests import read_request
from app.importing.requests.order_fields import pattern_from
from app.schemas.imports import Imported
from app.settings import Settings
from solver import Simulation, SimulationRequest, simulate

_FORMATS = ("json", "xlsx", "table")


def register(add_parser: AddParser) -> None:
    parser = add_parser("simulate", help="play a plan through random days")
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a problem, as for solve, or a JSON request with a problem; - for standard input",
    )
    parser.add_argument("--plan", metavar="FILE", help="a plan as JSON; by default the optimum")
    parser.add_argument("--days", type=int, metavar="N", help="by default up to a year")
    parser.add_argument(
        "--weekday-pattern", metavar="LIST", help="seven factors from Monday, with commas"
    )
    add_output_flags(parser, _FORMATS)
    add_problem_flags(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from app.exporting.replay.table import simulation_as_text
    from app.exporting.replay.workbook import simulation_workbook

    refuse_overwriting(options.output, options.file, options.plan, options.history, options.shelves)
    settings, form = load_settings(), format_of(options, _FORMATS)
    result = simulate(_request(options, settings), limits=settings.limits)
    with writing(options.output) as write:
        if form == "table":
            write(for_terminal(simulation_as_text(result), options.output))
        elif form == "xlsx":
            write(simulation_workbook(result))
        else:
            write(TypeAdapter(Simulation).dump_json(result) + b"\n")
    if form != "json":
        print_warnings(result.warnings, options.verbose)


def _request(options: Namespace, settings: Settings) -> SimulationRequest:
    def with_flags(request: dict[str, Any]) -> dict[str, Any]:
        flags = {
            "plan": parse_json(read_file(options.plan)) if options.plan else None,
            "days": options.days,
            "seed": options.seed,
            "weekday_pattern": pattern_from(options.weekday_pattern),
        }
        return request | {name: value for name, value in flags.items() if value is not None}

    content = read_file(options.file)
    if is_json(options.file, content):
        data = parse_json(content)  # A bare problem will do too.
        request = data if isinstance(data, dict) and "problem" in data else {"problem": data}
        request["problem"] = from_json(request["problem"], options, settings)
    else:
        _, imported = next(from_table(content, options, settings, by_store=False))
        assert isinstance(imported, Imported)
        print_warnings(imported.warnings, options.verbose)
        request = {"problem": imported.problem}
    return read_request(SimulationRequest, request, settings.limits, amend=with_flags)
