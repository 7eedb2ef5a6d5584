"""Lists, newest first. A cursor is a row's position, so any page costs as little as the first."""

from typing import Any, NamedTuple

from sqlalchemy import Engine, RowMapping, Select, Table


class Rows(NamedTuple):
    rows: list[RowMapping]
    next_cursor: str | None


def page(
    engine: Engine, table: Table, query: Select[*tuple[Any, ...]], cursor: str | None, limit: int
) -> Rows:
    if cursor is not None:
        query = query.where(table.c.position < int(cursor))
    query = query.add_columns(table.c.position).order_by(table.c.position.desc()).limit(limit + 1)
    with engine.connect() as connection:
        rows = list(connection.execute(query).mappings())
    return Rows(rows[:limit], str(rows[limit - 1]["position"]) if len(rows) > limit else None)
