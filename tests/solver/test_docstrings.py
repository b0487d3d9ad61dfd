"""Every public function and class says what it takes, what it gives and what it raises."""

import dataclasses
import inspect
import re
from typing import get_args, get_type_hints

import pytest
from pydantic.fields import FieldInfo

import solver

PUBLIC = {name: getattr(solver, name) for name in solver.__all__}


def entries(thing, section):
    """The names that begin a line under `section:`. None if there is no such section."""
    found = re.search(rf"^{section}:\n((?: +.+\n?)+)", inspect.getdoc(thing), re.MULTILINE)
    return found and re.findall(r"^ {4}(\w+): \S", found[1], re.MULTILINE)


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_a_function_describes_its_parameters_result_and_errors(name):
    function, signature = PUBLIC[name], inspect.signature(PUBLIC[name])
    assert entries(function, "Args") == list(signature.parameters)
    assert signature.return_annotation is None or entries(function, "Returns") is not None
    assert entries(function, "Raises")


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_a_class_describes_itself_and_each_field(name):
    kind = PUBLIC[name]
    assert kind.__doc__
    assert not kind.__doc__.startswith(f"{name}(")  # What a dataclass makes up.
    described = {f: each.description for f, each in getattr(kind, "model_fields", {}).items()}
    if dataclasses.is_dataclass(kind):
        hints = get_type_hints(kind, include_extras=True)
        for field in dataclasses.fields(kind):
            notes = (field.default, *get_args(hints[field.name]))
            described[field.name] = any(isinstance(n, FieldInfo) and n.description for n in notes)
    listed = entries(kind, "Attributes") or []
    assert [field for field, said in described.items() if not (said or field in listed)] == []
