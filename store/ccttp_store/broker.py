"""The Celery queue, and the workers that listen to it.

A message only wakes a worker, which then claims whichever job has waited longest. So the order of jobs is
the database's, a spare message does no harm, and the sweeper replaces a lost one when it counts them.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

QUEUE = "ccttp"
TASK = "ccttp.run_jobs"
# A sorted set of the workers that listen here, by when each stops counting as live on the broker's clock.
WORKERS = "ccttp:workers"
WORKER_SILENCE_S = 6

BROKER_DOWN = (KombuError, RedisError, OSError)


def trusting(url: str, authority: Path | None) -> str:
    """The URL, with a file of authorities that may sign the broker's certificate."""
    return _with_tls_defaults(url, ssl_ca_certs=str(authority)) if authority else url


def _with_tls_defaults(url: str, **defaults: str) -> str:
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    return parts._replace(query=urlencode(defaults | dict(parse_qsl(parts.query)))).geturl()


def celery_app(url: str) -> Celery:
    # CELERY_* variables are meant for another application, and Celery would rank them above any setting.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    # By itself, kombu accepts any certificate.
    url = _with_tls_defaults(url, ssl_cert_reqs="required", ssl_check_hostname="true")
    app = Celery("ccttp", broker=url, set_as_current=False, fixups=[])
    app.conf.update(
        task_default_queue=QUEUE,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2},
    )
    return app


class Broker:
    """Sends messages and keeps the list of live workers. It never retries: the sweeper soon tries again."""

    def __init__(self, url: str) -> None:
        self._app = celery_app(url)
        self._app.conf.broker_transport_options["max_retries"] = 0
        self._own = threading.local()

    def report_worker(self, name: str, slots: int) -> None:
        """Count a worker as live for the next few seconds."""
        with self._redis() as redis:
            now = redis.time()[0]
            with redis.pipeline() as batch:
                batch.zremrangebyscore(WORKERS, 0, now)
                batch.zadd(WORKERS, {f"{slots} {name}": now + WORKER_SILENCE_S}).execute()

    def forget_worker(self, name: str, slots: int) -> None:
        with self._redis() as redis:
            redis.zrem(WORKERS, f"{slots} {name}")

    def live_workers(self) -> list[int]:
        """For each live worker, how many jobs it runs at a time."""
        with self._redis() as redis:
            return [int(entry.split()[0]) for entry in redis.zrangebyscore(WORKERS, redis.time()[0], "+inf")]

    def top_up(self, wanted: int) -> int:
        """Send as many messages as it takes for `wanted` to be waiting. Returns how many that was."""
        with self._connection() as connection:
            waiting = connection.default_channel.queue_declare(queue=QUEUE).message_count
            missing = max(wanted - int(waiting), 0)
            producer = self._app.amqp.Producer(connection)
            for _ in range(missing):
                self._app.send_task(TASK, producer=producer, retry=False)
        return missing

    @contextmanager
    def _redis(self) -> Iterator[Any]:
        with self._connection() as connection:
            yield connection.default_channel.client

    @contextmanager
    def _connection(self) -> Iterator[Any]:
        """This thread's connection to the broker, which is kept until it fails."""
        connection = vars(self._own).pop("connection", None) or self._app.connection_for_write()
        try:
            yield connection
        except BaseException:
            connection.collect()
            raise
        self._own.connection = connection
