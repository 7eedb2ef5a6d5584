"""The Celery queue.

A message only wakes a worker, which then claims whichever job has waited longest. So the order of jobs is
the database's, a spare message does no harm, and a lost one is replaced by counting.
"""

from typing import Any

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

QUEUE = "ccttp"
TASK = "ccttp.run_next_job"

BROKER_DOWN = (KombuError, RedisError, OSError)


def celery_app(url: str) -> Celery:
    app = Celery("ccttp", broker=url, set_as_current=False)
    app.conf.update(
        task_default_queue=QUEUE,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2},
    )
    return app


class Broker:
    """The sending side. It never retries: the sweeper comes round again."""

    def __init__(self, url: str) -> None:
        self._app = celery_app(url)
        self._app.conf.broker_transport_options["max_retries"] = 0

    def ping(self) -> None:
        self.top_up(0)

    def top_up(self, wanted: int) -> int:
        """Send as many messages as it takes for `wanted` to be waiting. Returns how many that was."""
        with self._app.connection_for_write() as connection:
            channel: Any = connection.default_channel
            waiting = channel.queue_declare(queue=QUEUE).message_count
            missing = max(wanted - int(waiting), 0)
            producer = self._app.amqp.Producer(connection)
            for _ in range(missing):
                self._app.send_task(TASK, producer=producer, retry=False)
        return missing
