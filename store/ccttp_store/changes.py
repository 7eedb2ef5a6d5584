"""News of changed jobs, through PostgreSQL's LISTEN and NOTIFY."""

import threading
from collections.abc import Iterator
from typing import Any

import psycopg
from sqlalchemy import ColumnElement, Engine, Text, cast, func

CHANNEL = "ccttp_jobs"


def announcement(job_id: ColumnElement[Any]) -> ColumnElement[Any]:
    """As a column of a query, announces each of its jobs when the transaction commits."""
    return func.pg_notify(CHANNEL, cast(job_id, Text))


def listen(engine: Engine, stop: threading.Event) -> Iterator[str]:
    """The ids of jobs as they change, until `stop` is set or the connection breaks."""
    url = engine.url.set(drivername="postgresql")
    arguments = engine.dialect.create_connect_args(url)[1]
    with psycopg.connect(**arguments, autocommit=True) as connection:
        connection.execute(f"LISTEN {CHANNEL}")
        while not stop.is_set():
            for notification in connection.notifies(timeout=0.2):
                yield notification.payload
