from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from ccttp_migrations import VERSION_TABLE, SchemaError, check, upgrade
from ccttp_store.tables import metadata


def test_the_migrations_give_the_schema_of_the_tables(engine):
    options = {"version_table": VERSION_TABLE, "compare_server_default": True}
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []


def test_upgrades_that_race_take_turns(empty_engine):
    with pytest.raises(SchemaError, match="ccttp migrate"):
        check(empty_engine)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(upgrade, [empty_engine] * 3))
    check(empty_engine)


def test_a_later_releases_database_is_refused(engine):
    with engine.begin() as connection:
        connection.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
    with pytest.raises(SchemaError, match="later release"):
        upgrade(engine)
