"""Keeps jobs moving: takes them from silent workers, and keeps a message waiting for each queued one."""

import logging
import threading
import time

from sqlalchemy import Engine

from ccttp_store import jobs, lifecycle
from ccttp_store.broker import BROKER_DOWN, Broker
from ccttp_store.database import DATABASE_DOWN, describe_outage

logger = logging.getLogger("ccttp.sweeper")

INTERVAL_S = 1.0
# More than the workers take between two sweeps, and few enough to send at once.
MAX_MESSAGES = 500
# No lease can be renewed while the database is down, so the workers get this long after it returns.
GRACE_S = 3.0


class Sweeper(threading.Thread):
    """Any number of these may run against one database."""

    def __init__(self, engine: Engine, broker: Broker) -> None:
        super().__init__(name="sweeper", daemon=True)
        self._engine = engine
        self._broker = broker
        self._due = threading.Event()
        self._closed = False
        self._next_expiry = time.monotonic() + GRACE_S
        self._trouble: str | None = None

    def nudge(self) -> None:
        """Sweep now, because a job was queued."""
        self._due.set()

    def close(self) -> None:
        self._closed = True
        self._due.set()
        self.join(timeout=1)

    def run(self) -> None:
        while not self._closed:
            self._due.clear()
            try:
                self._sweep()
                self._note(None)
            except DATABASE_DOWN as error:
                self._next_expiry = time.monotonic() + GRACE_S
                self._note(f"the database cannot be reached: {describe_outage(error)}")
            except BROKER_DOWN as error:
                self._note(f"the broker cannot be reached, so jobs stay queued: {error}")
            except Exception:
                # If this thread ended, no job would ever start again.
                logger.exception("a sweep failed")
            self._due.wait(INTERVAL_S)

    def _sweep(self) -> None:
        if time.monotonic() >= self._next_expiry:
            for job in lifecycle.expire_leases(self._engine):
                logger.warning("job %s lost its worker and is now %s", job["id"], job["status"])
            self._next_expiry = time.monotonic() + INTERVAL_S
        # Jobs are counted before messages, so a claim in between gives a spare message, never too few.
        if queued := jobs.count_queued(self._engine, MAX_MESSAGES):
            self._broker.top_up(queued)

    def _note(self, trouble: str | None) -> None:
        if trouble is not None and trouble != self._trouble:
            logger.warning(trouble)
        self._trouble = trouble
