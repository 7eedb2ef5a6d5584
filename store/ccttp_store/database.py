"""Connections to PostgreSQL."""

import psycopg
from pydantic_core import from_json, to_json
from sqlalchemy import Engine, create_engine, exc, make_url, select

# What is raised while the database cannot be reached, as opposed to a fault in a query.
DATABASE_DOWN = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError, psycopg.OperationalError)

# Without these, a connection to a machine that vanished blocks for many minutes.
TIMEOUTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}


def connect(url: str) -> Engine:
    """An engine that connects on first use, and again after the server restarts."""
    parsed = make_url(url).set(drivername="postgresql+psycopg")
    return create_engine(
        parsed.set(query={**TIMEOUTS, "client_encoding": "utf8", **parsed.query}),
        pool_pre_ping=True,
        pool_size=10,
        max_overflow=10,
        pool_timeout=10,
        hide_parameters=True,
        json_serializer=to_json,
        json_deserializer=from_json,
    )


def ping(engine: Engine) -> None:
    with engine.connect() as connection:
        connection.execute(select(1))


def describe_outage(error: Exception) -> str:
    """The driver's reason, without the query and the links that SQLAlchemy adds."""
    return str(getattr(error, "orig", error)).partition("\n")[0]
