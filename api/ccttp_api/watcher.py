"""Lets requests sleep until a job changes, with one database connection shared among them all."""

import asyncio
import threading
from collections import defaultdict
from collections.abc import AsyncGenerator
from contextlib import suppress
from uuid import UUID

from sqlalchemy import Engine

from ccttp_store import changes
from ccttp_store.database import DATABASE_DOWN

# Notifications are missed while the listener reconnects.
LOOK_ANYWAY_S = 2.0
# Behind a connection pooler there are no notifications at all.
LOOK_WITHOUT_NEWS_S = 0.5


class Watcher:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._waiting: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closed = threading.Event()
        self._look_s = LOOK_ANYWAY_S

    def start(self) -> None:
        loop = asyncio.get_running_loop()
        threading.Thread(target=self._listen, args=(loop,), name="watcher", daemon=True).start()

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    def close(self) -> None:
        """End every watch, so that the server need not wait for them."""
        self._closed.set()
        for job_id in self._waiting:
            self._wake(job_id)

    async def watch(self, job_id: UUID) -> AsyncGenerator[None]:
        """Yields at once, and then whenever the job may have changed."""
        key, changed = str(job_id), asyncio.Event()
        self._waiting[key].add(changed)
        try:
            while not self._closed.is_set():
                changed.clear()
                yield
                with suppress(TimeoutError):
                    await asyncio.wait_for(changed.wait(), self._look_s)
        finally:
            self._waiting[key].discard(changed)
            if not self._waiting[key]:
                del self._waiting[key]

    def _wake(self, job_id: str) -> None:
        for changed in self._waiting.get(job_id, ()):
            changed.set()

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        while not self._closed.is_set():
            try:
                for job_id in changes.listen(self._engine, self._closed):
                    if job_id in self._waiting:
                        loop.call_soon_threadsafe(self._wake, job_id)
            except changes.PooledError:
                self._look_s = LOOK_WITHOUT_NEWS_S
                return
            except DATABASE_DOWN:
                self._closed.wait(1)
