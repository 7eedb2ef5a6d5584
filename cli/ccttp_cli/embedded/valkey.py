"""The embedded Valkey or Redis, on a unix socket alone. It keeps nothing: the sweeper resends messages."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ccttp_cli.embedded.folder import DataFolder
from ccttp_cli.embedded.programs import Program
from ccttp_cli.processes import Child


@contextmanager
def run_valkey(folder: DataFolder, program: Program) -> Iterator[tuple[Child, str]]:
    """Start Valkey or Redis, yield its process and its URL, and stop it afterwards."""
    path = folder.sockets / "valkey"
    settings = {
        "port": "0",
        "unixsocket": str(path),
        "dir": str(folder.sockets),
        "save": "",
        "appendonly": "no",
        "maxmemory-policy": "noeviction",
    }
    arguments = [part for name, value in settings.items() for part in (f"--{name}", value)]
    server = Child(program.name, [program.path, *arguments], log=folder.path / "valkey.log")
    server.start()
    try:
        server.wait_until(partial(_answers, path))
        yield server, f"redis+socket://{path}"
    finally:
        server.stop()


def _answers(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0
