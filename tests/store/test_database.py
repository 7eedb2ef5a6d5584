import time
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import psycopg
from sqlalchemy import text

from ccttp_store import database


def test_more_slots_than_connections_all_get_through_and_leave_room(empty_database_url, empty_engine):
    slots = [database.connect_sparingly(empty_database_url) for _ in range(112)]
    try:
        for slot in slots * 2:
            database.ping(slot)
        with empty_engine.connect() as connection:
            here = text("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()")
            assert connection.scalar(text("SHOW max_connections")) == "100"
            assert 10 < connection.scalar(here) < 55
    finally:
        for slot in slots:
            slot.dispose()


def test_a_connection_waits_for_a_full_server_to_have_room(empty_database_url, empty_engine, monkeypatch):
    empty_engine.dispose()
    pauses = []

    def make_room(seconds):
        pauses.append(seconds)
        held.close()
        time.sleep(seconds)

    # Room is made only once the connection has been refused, and the clock counts only its pauses.
    monkeypatch.setattr(database, "time", SimpleNamespace(monotonic=lambda: sum(pauses), sleep=make_room))
    with ExitStack() as held:
        with suppress(psycopg.OperationalError):
            while True:
                held.callback(psycopg.connect(empty_database_url).close)
        with empty_engine.connect() as connection:
            assert connection.scalar(text("SELECT 1")) == 1
    assert pauses
