"""How a workbook shows a field of a result."""

from dataclasses import fields
from datetime import date
from typing import Any, get_args

from app.exporting.writers.xlsx_file import DATE, DECIMAL, GENERAL, PERCENT, TEXT, WHOLE


def described(kind: Any) -> dict[str, tuple[str, str]]:
    """Each field's number format and meaning, from its annotation."""
    result = {}
    for field in fields(kind):
        annotation, about = get_args(field.type)
        unit = (about.json_schema_extra or {}).get("x-unit")
        style = {None: TEXT, "share": PERCENT, "width": GENERAL, "height": GENERAL}.get(
            unit, DECIMAL
        )
        kinds = annotation, *get_args(annotation)
        if int in kinds:  # An amount is whole but for items sold by weight.
            style = GENERAL if float in kinds else WHOLE
        if date in kinds:
            style = DATE
        result[field.name] = style, about.description.replace("`", "")
    return result
