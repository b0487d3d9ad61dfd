"""Log lines on standard error: JSON, or plain text for a person at a terminal."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

from app.settings import Settings

logger = logging.getLogger("freshshelf")
request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def log(message: str, level: int = logging.INFO, **fields: object) -> None:
    """One line, with `fields` as its JSON members."""
    logger.log(level, message, extra={"fields": fields})


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": request_id.get(),
            **getattr(record, "fields", {}),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps({key: value for key, value in line.items() if value is not None})


class _TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        fields = [f"{key}={value!r}" for key, value in getattr(record, "fields", {}).items()]
        return " ".join([self.formatTime(record, "%H:%M:%S"), record.getMessage(), *fields])


def configure_logs(settings: Settings) -> None:
    form = settings.log_format or ("text" if sys.stderr.isatty() else "json")
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter() if form == "json" else _TextFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    logger.setLevel(logging.INFO)
    # DBOS adds a handler of its own unless it finds one.
    engine = logging.getLogger("dbos")
    engine.handlers, engine.propagate = [handler], False
