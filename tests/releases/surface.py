"""Everything that a program may depend on, one fact a line.

Run in a checkout of a release, it prints that release's file for this folder.
"""

import argparse
import dataclasses
import inspect
from contextlib import suppress
from unittest import mock

import solver
from app import cli
from app.main import create_app
from app.settings import Settings


def surface():
    spec = create_app().openapi()
    settings = (f"setting {name}" for name in Settings.model_fields)
    return {*_library(), *_commands(), *_routes(spec), *settings}


def _library():
    for name in solver.__all__:
        thing = getattr(solver, name)
        yield f"solver.{name}"
        if inspect.isfunction(thing):
            for place, each in enumerate(inspect.signature(thing).parameters.values()):
                yield f"solver.{name}({each.name})"
                if each.kind is each.POSITIONAL_OR_KEYWORD:
                    yield f"solver.{name}({each.name}) at {place}"
                if each.default is not each.empty:
                    yield f"solver.{name}({each.name}) optional"
        elif dataclasses.is_dataclass(thing):
            yield from (f"solver.{name}.{each.name}" for each in dataclasses.fields(thing))
        elif issubclass(thing, Exception):
            yield from (f"solver.{name} is a {base.__name__}" for base in thing.__mro__[1:-3])
        else:
            yield from (f"solver.{name}.{field}" for field in thing.model_fields)


def _commands():
    with (
        mock.patch.object(
            argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
        ) as parse,
        suppress(SystemExit),
    ):
        cli.main([])
    return _flags("freshshelf", parse.call_args.args[0])


def _flags(command, parser):
    yield command
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from _flags(f"{command} {name}", inner)
            continue
        for flag in action.option_strings or [action.dest.upper()]:
            yield f"{command} {flag}"
            yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def _routes(spec):
    models = spec["components"]["schemas"]
    for path, methods in spec["paths"].items():
        for method, route in methods.items():
            name = f"{method.upper()} {path}"
            yield name
            for each in route.get("parameters", ()):
                yield from _values(f"{name} {each['in']} {each['name']}", each["schema"], models)
            bodies = {"takes": route.get("requestBody", {}), **route["responses"]}
            for status, body in bodies.items():
                yield f"{name} {status}"
                for kind, content in body.get("content", {}).items():
                    schema = content.get("itemSchema") or content.get("schema", {})
                    place = f"{name} {status} {kind}"
                    failure = kind == "application/problem+json"
                    yield from [place] if failure else _values(place, schema, models)
    yield from _values("error", models["ErrorReport"], models)


def _values(place, schema, models):
    """Fields by their paths, so that a model may be renamed or joined by an alternative."""
    yield place
    if "$ref" in schema:
        yield from _values(place, models[schema["$ref"].rpartition("/")[2]], models)
    for each in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from _values(place, each, models)
    if "items" in schema:
        yield from _values(f"{place}[]", schema["items"], models)
    yield from (f"{place} = {value}" for value in schema.get("enum", ()))
    for field, each in schema.get("properties", {}).items():
        yield from _values(f"{place} .{field}", each, models)


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
