"""Reading and inserting single rows, for the modules of all tables."""

import hashlib
import json
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, RowMapping, Select
from sqlalchemy.dialects.postgresql import Insert

from ccttp_store.errors import NotFoundError


def read_one(engine: Engine, query: Select[*tuple[Any, ...]], noun: str, identifier: object) -> RowMapping:
    with engine.connect() as connection:
        row = connection.execute(query).mappings().first()
    if row is None:
        raise NotFoundError(noun, str(identifier))
    return row


def insert_if_new(
    connection: Connection, statement: Insert, *columns: ColumnElement[Any]
) -> RowMapping | None:
    return connection.execute(statement.on_conflict_do_nothing().returning(*columns)).mappings().first()


def request_digest(request: object) -> str:
    """The digest stored with an idempotency key. Pass only what the caller wrote, as defaults may change."""
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
