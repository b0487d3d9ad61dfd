"""freshshelf calibrate."""

from app.commands.common import AddParser


def register(add_parser: AddParser) -> None:
    pass
