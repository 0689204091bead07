"""Logs as one JSON object a line, on standard error."""

import contextlib
import json
import logging
from collections.abc import Iterator
from contextvars import ContextVar
from datetime import UTC, datetime

_job_id: ContextVar[str | None] = ContextVar("job_id", default=None)
# Dask and Celery make these write plain text.
_WITH_OWN_HANDLERS = (
    "distributed",
    "distributed.client",
    "multiprocessing",
    "tornado",
    "tornado.application",
)


@contextlib.contextmanager
def about_job(job_id: str) -> Iterator[None]:
    """Whatever is logged inside carries the job's id, also when a library logs it."""
    token = _job_id.set(job_id)
    try:
        yield
    finally:
        _job_id.reset(token)


class _JsonFormatter(logging.Formatter):
    def __init__(self, part: str) -> None:
        super().__init__()
        self._part = part

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "part": self._part,
            "logger": record.name,
            "job_id": _job_id.get(),
            "message": record.getMessage(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps({key: value for key, value in line.items() if value is not None})


def log_as_json(part: str, level: str = "INFO") -> None:
    """`level` is the product's own; libraries speak from warnings up."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter(part))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for package in ("shearscreen_workers", "shearscreen_services"):
        logging.getLogger(package).setLevel(level)
    for name in _WITH_OWN_HANDLERS:
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [handler], False
