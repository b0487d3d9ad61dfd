"""Writes the OpenAPI spec to a file: `make openapi`."""

import json
import sys
from pathlib import Path

from app.main import create_app


def spec_text() -> str:
    return json.dumps(create_app().openapi(), indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(spec_text(), encoding="utf-8")
