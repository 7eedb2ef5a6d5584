"""The whole service under one parent, which starts its parts in order, keeps them up, and stops them."""

import os
import signal
import sys
import threading
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import click
import httpx
import platformdirs

from ccttp import Instance
from ccttp_cli import startup
from ccttp_cli.demo import run_demo
from ccttp_cli.embedded.folder import open_data_folder
from ccttp_cli.embedded.postgres import run_postgres
from ccttp_cli.embedded.programs import find_postgres, find_valkey
from ccttp_cli.embedded.valkey import run_valkey
from ccttp_cli.processes import Child

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def run_service(host: str, port: int, data_dir: Path | None, workers: int, demo: Instance | None) -> None:
    """Run the whole service. Returns after a stop signal, once every child has ended."""
    startup.configure_logging()
    _interrupt_once()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        # First, so that a port in use is reported before anything starts.
        listener = stack.enter_context(startup.listen(host, port))
        children, urls = _start_servers(stack, data_dir or platformdirs.user_data_path("ccttp"), workers)
        startup.migrate(urls["CCTTP_DATABASE_URL"])

        api = _role("the API", urls, "api", f"--socket-fd={listener.fileno()}")
        api.pass_fds = [listener.fileno()]
        roles = [api, _role("the worker", urls, "worker", f"--concurrency={workers}")] if workers else [api]
        for role in roles:
            role.start()
            stack.callback(role.stop)

        address = startup.address(listener)
        api.wait_until(partial(_answers, address))
        click.echo(f"Serving on {address} (API reference: {address}/docs). Ctrl-C stops it.")
        if demo is not None:
            key = next(iter(startup.settings().api_keys), None)
            threading.Thread(target=run_demo, args=(address, key, demo), daemon=True).start()
        while True:
            time.sleep(0.2)
            for child in children + roles:
                child.restart_if_ended()


def _start_servers(stack: ExitStack, data_dir: Path, slots: int) -> tuple[list[Child], dict[str, str]]:
    """Start the servers that the environment does not name. Returns them, and both URLs as variables."""
    settings = startup.settings()
    database_url, broker_url, children = settings.database_url, settings.broker_url, []
    if database_url is None or broker_url is None:
        folder = stack.enter_context(open_data_folder(data_dir))
        click.echo(f"Data folder: {folder.path}")
    if database_url is None:
        click.echo(f"Database: {(program := find_postgres(settings.postgres_program))}")
        child, database_url = stack.enter_context(run_postgres(folder, program, slots))
        children.append(child)
    if broker_url is None:
        click.echo(f"Broker: {(program := find_valkey(settings.valkey_program))}")
        child, broker_url = stack.enter_context(run_valkey(folder, program))
        children.append(child)
    return children, {"CCTTP_DATABASE_URL": database_url, "CCTTP_BROKER_URL": broker_url}


def _role(name: str, urls: dict[str, str], *arguments: str) -> Child:
    # -P keeps files in the current folder from being imported in place of a library.
    return Child(name, [sys.executable, "-P", "-m", "ccttp_cli", *arguments], {**os.environ, **urls})


def _interrupt_once() -> None:
    """Make the first stop signal raise KeyboardInterrupt, and ignore later ones while the children stop."""

    def interrupt(*_: object) -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in STOP_SIGNALS:
        # Under nohup, a hang-up is meant to be ignored.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)


def _answers(address: str) -> bool:
    try:
        return httpx.get(f"{address}/healthz", timeout=1, trust_env=False).is_success
    except httpx.TransportError:
        return False
