"""Real servers in temporary folders. No test touches a database that the environment names."""

import itertools
from contextlib import ExitStack
from typing import NamedTuple

import psycopg
import pytest
import redis

import ccttp
import ccttp_migrations
from ccttp_cli.embedded.folder import open_data_folder
from ccttp_cli.embedded.postgres import run_postgres
from ccttp_cli.embedded.valkey import run_valkey
from ccttp_cli.processes import Child
from ccttp_store import database, instances
from tests.processes import EXAMPLE, Running

numbers = itertools.count()


class Servers(NamedTuple):
    postgres: Child
    database_url: str
    valkey: Child
    broker_url: str


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    with (
        open_data_folder(tmp_path_factory.mktemp("servers")) as folder,
        run_postgres(folder) as postgres,
        run_valkey(folder) as valkey,
    ):
        yield Servers(*postgres, *valkey)


@pytest.fixture
def empty_database_url(servers):
    name = f"test_{next(numbers)}"
    with psycopg.connect(servers.database_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    yield servers.database_url.replace("@/postgres?", f"@/{name}?")
    with psycopg.connect(servers.database_url, autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def empty_engine(empty_database_url):
    engine = database.connect(empty_database_url)
    yield engine
    engine.dispose()


@pytest.fixture
def engine(empty_engine):
    ccttp_migrations.upgrade(empty_engine)
    return empty_engine


@pytest.fixture
def example_id(engine):
    return instances.add(engine, ccttp.read_instance(EXAMPLE))[0]["id"]


@pytest.fixture
def broker_url(servers):
    with redis.Redis(unix_socket_path=servers.broker_url.removeprefix("redis+socket://")) as valkey:
        valkey.flushall()
    return servers.broker_url


@pytest.fixture
def start(tmp_path):
    """Starts `ccttp` commands, and stops them after the test."""
    with ExitStack() as stack:

        def start(*arguments, **variables):
            running = Running(tmp_path / f"{arguments[0]}-{next(numbers)}.log", *arguments, **variables)
            stack.callback(lambda: print(running.log.read_text()))
            stack.callback(running.stop)
            return running

        yield start
