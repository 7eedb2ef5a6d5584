import json
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner

from ccttp_cli.main import ccttp as command
from tests.processes import EXAMPLE


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    """Runs a command in this process, in a folder that holds the given files."""
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGINT)

    def invoke(line, **files):
        for name, content in {"example": EXAMPLE.read_text(), **files}.items():
            Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
        return CliRunner().invoke(command, line, catch_exceptions=False)

    yield invoke
    signal.signal(signal.SIGINT, handler)
