"""The embedded PostgreSQL, on a unix socket alone."""

import os
import shutil
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil
import psycopg

from ccttp_cli.embedded.account import hand_over, leave_root
from ccttp_cli.embedded.folder import DataFolder, private_folder
from ccttp_cli.embedded.programs import POSTGRES_MAJOR, Program
from ccttp_cli.errors import ServiceError
from ccttp_cli.processes import STOP_S, Child

USER = "ccttp"
# For the API, and for whoever takes a dump.
SPARE_CONNECTIONS = 100


@contextmanager
def run_postgres(folder: DataFolder, program: Program, slots: int = 0) -> Iterator[tuple[Child, str]]:
    """Start PostgreSQL, yield its process and its URL, and stop it afterwards."""
    cluster = private_folder(folder.path / "postgresql") / str(POSTGRES_MAJOR)
    log = folder.path / "postgresql.log"
    if not cluster.exists():
        _create(program, cluster, log)
    sockets = private_folder(folder.sockets / "pg")
    for path in (private_folder(cluster), sockets):
        hand_over(path)
    # A slot keeps its connection only while half of the server's connections are free.
    settings = ("--listen_addresses=", "--port=5432", f"--max_connections={SPARE_CONNECTIONS + 2 * slots}")
    server = _child(program.path, log, "-D", cluster, "-k", sockets, *settings)
    server.before_start = partial(_clear_remains, cluster, sockets)
    url = f"postgresql://{USER}@/postgres?host={sockets}&port=5432"
    server.start()
    try:
        server.wait_until(partial(_answers, url))
        yield server, url
    finally:
        server.stop()


def _child(path: Path, log: Path, *arguments: str | Path) -> Child:
    return Child(
        "PostgreSQL",
        [path, *arguments],
        # The user's PG* variables are meant for their own servers.
        environment={"PATH": os.defpath, "LC_ALL": "C", "TZ": "UTC"},
        log=log,
        # The fast shutdown, which does not wait for clients.
        stop_signal=signal.SIGINT,
        orphan_signal=signal.SIGINT,
        before_exec=leave_root,
    )


def _create(program: Program, cluster: Path, log: Path) -> None:
    """Create the database under another name and rename it, so that an interruption leaves no half of one."""
    if others := [path.name for path in cluster.parent.iterdir() if path.name.isdigit()]:
        raise ServiceError(
            f"{cluster.parent} holds data of PostgreSQL {others[0]}, and this release of ccttp "
            f"embeds {POSTGRES_MAJOR}; use the release that wrote it"
        )
    draft = cluster.with_suffix(".new")
    shutil.rmtree(draft, ignore_errors=True)
    hand_over(private_folder(draft))
    options = ("-U", USER, "--auth=trust", "--encoding=UTF8", "--no-locale")
    initdb = _child(program.path.with_name("initdb"), log, "-D", draft, *options)
    initdb.start()
    try:
        if initdb.process.wait() != 0:
            raise initdb.failure()
    finally:
        initdb.stop()
    draft.rename(cluster)


def _clear_remains(cluster: Path, sockets: Path) -> None:
    """Stop what a killed `ccttp serve` left running. The folder's lock shows that nobody else owns it."""
    pid_file = cluster / "postmaster.pid"
    if not pid_file.exists():
        return
    deadline = time.monotonic() + STOP_S
    while remains := _processes_in(cluster):
        if time.monotonic() > deadline:
            raise ServiceError(f"PostgreSQL process {remains[0].pid} still uses {cluster}; stop it first")
        for process in remains:
            with suppress(psutil.Error):
                process.send_signal(signal.SIGINT)
        time.sleep(0.1)
    # PostgreSQL would take a reused process id in these for a running server.
    for stale in (pid_file, *sockets.iterdir()):
        stale.unlink(missing_ok=True)


def _processes_in(cluster: Path) -> list[psutil.Process]:
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.name() == "postgres" and process.cwd() == str(cluster):
                found.append(process)
    return found


def _answers(url: str) -> bool:
    try:
        psycopg.connect(url).close()
    except psycopg.OperationalError:
        return False
    return True
