"""The service's log: one JSON object a line for machines, or plain lines for a terminal."""

import logging
import re
import sys
from typing import Literal
from uuid import UUID

from pythonjsonlogger.json import JsonFormatter

LogFormat = Literal["json", "text"]

# Libraries quote their URLs when they cannot connect.
PASSWORD = re.compile(r"(://[^\s:/@\"]*:)[^\s\"]*(?=@)|(password=)[^\s&\"\\]*", re.IGNORECASE)


def job_logger(logger: logging.Logger, job_id: UUID) -> logging.LoggerAdapter[logging.Logger]:
    return logging.LoggerAdapter(logger, {"job_id": str(job_id)})


def configure_logging(log_format: LogFormat | None) -> None:
    """Set up the log. Without a format, text goes to a terminal and JSON anywhere else."""
    as_text = log_format == "text" if log_format else sys.stderr.isatty()
    handler = _RedactingHandler()
    handler.setFormatter(_TextFormatter() if as_text else _json_formatter())
    logging.basicConfig(handlers=[handler], force=True)
    logging.captureWarnings(True)
    logging.getLogger("ccttp").setLevel(logging.INFO)


def _json_formatter() -> logging.Formatter:
    names = {"levelname": "level", "name": "logger", "process": "pid"}
    fields = "%(levelname)s %(name)s %(process)s %(message)s"
    return JsonFormatter(fields, rename_fields=names, timestamp="time")


class _TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        job = f"job {record.job_id}: " if hasattr(record, "job_id") else ""
        return f"{self.formatTime(record)} {record.levelname} {record.name}: {job}{record.message}"


class _RedactingHandler(logging.StreamHandler):  # type: ignore[type-arg]
    def format(self, record: logging.LogRecord) -> str:
        return PASSWORD.sub(r"\1\2***", super().format(record))
