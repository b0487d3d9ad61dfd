"""The options for reading tables, which the routes and the commands share."""

from typing import Any

from app.importing.requests.mappings import opened
from app.importing.tables.cells.zones import zone_named
from app.importing.tables.reading import Reading
from app.schemas.imports import SavedReading
from solver.internal import validated

HELP = {name: (each.description or "") for name, each in SavedReading.model_fields.items()} | {
    "mapping": "A saved mapping, as JSON: these options for each file. Those given beside it win.",
    "default": "FIELD=VALUE for the items that lack the field, such as shelf_life=5. Repeatable.",
}
PER_FILE = ("column", "where", "sheet", "encoding", "decimal")
"""A second file has these under a prefix, as in `history_column`."""
SHARED = (
    "date_order",
    "store",
    "period",
    "count_rows",
    "keep",
    "tax_rate",
    "means",
    "repeated_rows",
    "time_zone",
    "driver",
)


def reading_from(options: Any, prefix: str = "") -> Reading:
    """`options` has an attribute for each option, as a query or a command line does."""
    given = {n: getattr(options, prefix + n) for n in PER_FILE if hasattr(options, prefix + n)}
    given |= {name: getattr(options, name) for name in SHARED}
    validated(SavedReading, given)
    if given["time_zone"]:
        zone_named(given["time_zone"])
    saved = opened(options.mapping).model_dump(exclude_defaults=True) if options.mapping else {}
    saved.pop("version", None)
    return Reading(**given, prefix=prefix, saved_defaults=saved.pop("default", ()), saved=saved)


def names_in(text: str) -> list[str]:
    """An option's names, which commas separate."""
    return [name.strip() for name in text.split(",") if name.strip()]
