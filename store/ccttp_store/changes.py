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


class PooledError(Exception):
    """The database is behind a connection pooler, which may give a listening session to another client."""


def listen(engine: Engine, stop: threading.Event) -> Iterator[str]:
    """The ids of jobs as they change, until `stop` is set or the connection breaks."""
    url = engine.url.set(drivername="postgresql")
    arguments = engine.dialect.create_connect_args(url)[1]
    with psycopg.connect(**arguments, autocommit=True) as connection:
        # A pooler makes up the process id that it greets a client with.
        if connection.execute("SELECT pg_backend_pid()").fetchone() != (connection.info.backend_pid,):
            raise PooledError
        connection.execute(f"LISTEN {CHANNEL}")
        while not stop.is_set():
            for notification in connection.notifies(timeout=0.2):
                yield notification.payload
