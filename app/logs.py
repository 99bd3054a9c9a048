"""Logs on standard error: one JSON object a line, or plain text for a terminal."""

import contextlib
import json
import logging
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from datetime import UTC, datetime

from app.settings import Settings

_context: ContextVar[Mapping[str, object]] = ContextVar("log_context")
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_CHATTY = ("alembic", "celery.app.trace", "celery.worker.strategy", "httpx", "httpcore")  # httpx logs whole URLs


@contextlib.contextmanager
def log_context(**fields: object) -> Iterator[None]:
    """Adds fields, such as `request_id`, to everything that this thread or task logs meanwhile."""
    token = _context.set({**_context.get({}), **fields})
    try:
        yield
    finally:
        _context.reset(token)


class _Formatter(logging.Formatter):
    """Values are JSON in both forms, so no user's text can start a line or move the cursor."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        fields = {**_context.get({}), **{key: value for key, value in vars(record).items() if key not in _STANDARD}}
        if record.exc_info:
            fields["exception"] = self.formatException(record.exc_info)
        if self._as_json:
            head = {"time": time, "level": record.levelname.lower(), "logger": record.name}
            return json.dumps({**head, "message": record.getMessage(), **fields}, default=str)
        pairs = (f"{key}={json.dumps(value, default=str)}" for key, value in fields.items())
        return " ".join([time, record.levelname, json.dumps(record.getMessage())[1:-1], *pairs])


def configure_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json=settings.log_format == "json"))
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _CHATTY:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
