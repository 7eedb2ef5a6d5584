"""The Celery worker and its one task."""

import ctypes
import logging
import multiprocessing
import os
import re
import signal
import socket
import threading
import warnings

from celery import signals
from celery.exceptions import SecurityWarning, WorkerLostError

from ccttp import compile_kernels
from ccttp_store import lifecycle
from ccttp_store.broker import TASK, celery_app
from ccttp_store.database import DATABASE_DOWN, connect, describe_outage
from ccttp_store.logs import job_logger
from ccttp_worker.attempt import Attempt
from ccttp_worker.presence import Presence

logger = logging.getLogger("ccttp.worker")


class Worker:
    """Runs up to `concurrency` jobs at once, each in a forked child."""

    def __init__(self, database_url: str, broker_url: str, lease_s: float, concurrency: int) -> None:
        # The main process closes what it opens, so no connection crosses a fork.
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
            worker_enable_prefetch_count_reduction=False,
            # A result goes to the database, so a dead child has none on its way.
            worker_lost_wait=0.1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
        )
        self._app.steps["consumer"].add(Presence)

    def run(self) -> int:
        """Work until SIGTERM or SIGINT. Returns the exit status."""
        # Before the fork, so that it happens once and out of no job's time.
        compile_kernels()

        @self._app.task(name=TASK)
        def run_jobs() -> None:
            self._run_jobs(str(run_jobs.request.id))

        # Any receiver at all keeps Celery from replacing the logging that the command set up.
        signals.setup_logging.connect(lambda **_: None, weak=False)
        signals.worker_ready.connect(self._on_ready)
        signals.worker_shutting_down.connect(self._on_shutting_down)
        signals.task_failure.connect(self._on_failure)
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

    def _on_failure(self, task_id: str, exception: BaseException, **_: object) -> None:
        """Free the job of a child that died. If this fails, its lease still runs out."""
        if not isinstance(exception, WorkerLostError):
            return
        ending = re.search(r"signal \d+( \(\w+\))?|exitcode -?\d+", str(exception))
        cause = f"its process ended with {ending[0] if ending else exception}"
        if "SIGKILL" in cause:
            cause += ", as it does when the machine runs out of memory"
        try:
            for job in lifecycle.abandon(self._engine, task_id, cause):
                job_logger(logger, job["id"]).warning("%s; it is now %s", cause, job["status"])
        except DATABASE_DOWN as error:
            logger.warning("the database cannot be reached: %s", describe_outage(error))
        finally:
            self._engine.dispose()

    def _run_jobs(self, task_id: str) -> None:
        """Until the queue is empty, so that a busy worker does not wait for the broker between jobs."""
        # A service manager may signal every process, and by default that would kill this one in mid-search.
        terminated = threading.Event()
        previous = signal.signal(signal.SIGTERM, lambda *_: terminated.set())

        def leaving() -> bool:
            return self._shutting_down.value or terminated.is_set()

        try:
            while not leaving() and (claim := lifecycle.claim(self._engine, self._lease_s, task_id)):
                Attempt(self._engine, claim, self._lease_s, leaving).run()
        except DATABASE_DOWN as error:
            logger.warning("the database cannot be reached: %s", describe_outage(error))
        finally:
            signal.signal(signal.SIGTERM, previous)
