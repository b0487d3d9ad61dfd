"""A saved mapping: the options for reading a retailer's files, as a small JSON document."""

from collections.abc import Mapping, Sequence
from typing import Any

from app.importing.json.parsing import MalformedJsonError, parse_json
from app.importing.rows.catalogue import TableCatalogue
from app.importing.tables.reading import Reading, TableName
from app.schemas.imports import SavedCatalogue, SavedMapping, SavedReading
from solver import Fault, ProblemError
from solver.internal import validated


def opened(text: str | bytes) -> SavedMapping:
    """Raises `ProblemError` with the path `mapping`."""
    try:
        data = parse_json(text)
        if isinstance(data, dict) and isinstance(data.get("version"), int) and data["version"] > 1:
            raise MalformedJsonError("it was saved by a later release. Upgrade freshshelf.")
        return validated(SavedMapping, data)
    except ProblemError as error:
        raise ProblemError(
            Fault(each.code, "mapping", f"mapping: {each.message}") for each in error.faults
        ) from None


def opened_catalogue(text: bytes | None) -> TableCatalogue:
    """Empty without a text. Raises `ProblemError` with the path `catalogue`."""
    try:
        saved = validated(SavedCatalogue, parse_json(text)) if text else None
    except ProblemError as error:
        raise ProblemError(
            Fault(each.code, "catalogue", f"catalogue: {each.message}") for each in error.faults
        ) from None
    return TableCatalogue.of_saved(saved) if saved else TableCatalogue()


def with_table(
    mapping: SavedMapping | None,
    table: TableName,
    reading: Reading,
    decided: Mapping[str, Any],
    default: Sequence[str] = (),
) -> SavedMapping:
    """The mapping, with this table's part made of the options given and those the file settled."""
    given = {name: getattr(reading.of_table(table), name) for name in SavedReading.model_fields}
    options = {**decided, **{n: v for n, v in given.items() if v or (n == "tax_rate" and v == 0)}}
    if decided.get("period") == "day":  # The dates overrule what was saved.
        options["period"] = "day"
    for name in [name for name, value in options.items() if isinstance(value, list | tuple)]:
        options[name] = list(dict.fromkeys(options[name]))
    if table != "history":
        options.pop("driver", None)
    mapping = mapping or SavedMapping(version=1)
    defaults = {entry.partition("=")[0].strip(): entry for entry in (*mapping.default, *default)}
    return mapping.model_copy(
        update={table: SavedReading(**options), "default": list(defaults.values())}
    )
