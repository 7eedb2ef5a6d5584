import json
import logging
from uuid import uuid4

import pytest

from ccttp_store.logs import configure_logging, job_logger


@pytest.fixture
def logger(monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    yield logging.getLogger("ccttp.test")
    logging.captureWarnings(False)


@pytest.mark.parametrize("log_format", ["json", "text"])
def test_a_line_has_the_jobs_id_and_no_password(logger, capsys, log_format):
    configure_logging(log_format)
    job_id = uuid4()
    try:
        raise OSError("postgresql://me:p@secret@db/x?password=secret&port=1")
    except OSError:
        job_logger(logger, job_id).exception("no %s", "redis://:secret@broker:6379/0")
    line = capsys.readouterr().err
    assert "secret" not in line
    assert all(part in line for part in (str(job_id), "redis://:***@broker:6379/0", "password=***&port=1"))
    assert log_format == "text" or json.loads(line)["job_id"] == str(job_id)
