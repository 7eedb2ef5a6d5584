"""The Celery worker and its one task."""

import ctypes
import logging
import multiprocessing
import os
import signal
import socket
import threading
import warnings

from celery import signals
from celery.exceptions import SecurityWarning

from ccttp import compile_kernels
from ccttp_store import lifecycle
from ccttp_store.broker import TASK, celery_app
from ccttp_store.database import DATABASE_DOWN, connect, describe_outage
from ccttp_worker.attempt import Attempt

logger = logging.getLogger("ccttp.worker")


class Worker:
    """Runs up to `concurrency` jobs at once, each in a forked child."""

    def __init__(self, database_url: str, broker_url: str, lease_s: float, concurrency: int) -> None:
        # Only the children use the engine, so no connection crosses a fork.
        self._engine = connect(database_url)
        self._lease_s = lease_s
        self._concurrency = concurrency
        # Shared memory: the main process gets the signal, and the children hold the jobs.
        self._shutting_down = multiprocessing.RawValue(ctypes.c_bool, False)
        self._app = celery_app(broker_url)
        self._app.conf.update(
            # A message held by a busy worker could have woken an idle one.
            worker_disable_prefetch=True,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
        )

    def run(self) -> int:
        """Work until SIGTERM or SIGINT. Returns the exit status."""
        # Before the fork, so that it happens once and out of no job's time.
        compile_kernels()

        @self._app.task(name=TASK)
        def run_next_job() -> None:
            self._run_next_job()

        # Any receiver at all keeps Celery from replacing the logging that the command set up.
        signals.setup_logging.connect(lambda **_: None, weak=False)
        signals.worker_ready.connect(self._on_ready)
        signals.worker_shutting_down.connect(self._on_shutting_down)
        # Celery warns root of pickle, which is refused here.
        warnings.simplefilter("ignore", SecurityWarning)
        worker = self._app.Worker(
            hostname=f"ccttp-{os.getpid()}@{socket.gethostname()}",
            concurrency=self._concurrency,
            quiet=True,
            redirect_stdouts=False,
            # With these on, a worker can stall after the broker restarts.
            without_mingle=True,
            without_gossip=True,
            without_heartbeat=True,
        )
        worker.start()
        return int(worker.exitcode or 0)

    def _on_ready(self, **_: object) -> None:
        logger.info("ready to run %d at a time", self._concurrency)

    def _on_shutting_down(self, **_: object) -> None:
        self._shutting_down.value = True

    def _run_next_job(self) -> None:
        if self._shutting_down.value:
            return
        # A service manager may signal every process, and by default that would kill this one in mid-search.
        terminated = threading.Event()
        previous = signal.signal(signal.SIGTERM, lambda *_: terminated.set())
        try:
            if claim := lifecycle.claim(self._engine, self._lease_s):
                Attempt(
                    self._engine,
                    claim,
                    self._lease_s,
                    lambda: self._shutting_down.value or terminated.is_set(),
                ).run()
        except DATABASE_DOWN as error:
            logger.warning("the database cannot be reached: %s", describe_outage(error))
        finally:
            signal.signal(signal.SIGTERM, previous)
