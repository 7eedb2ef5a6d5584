from datetime import timedelta

import pytest
from sqlalchemy import func, select, update

from ccttp import InputError, RunSpec
from ccttp_store import callbacks, jobs, lifecycle, tables
from ccttp_store.callbacks import Failure
from ccttp_store.labels import Labels
from ccttp_store.receivers import check_allowed


@pytest.fixture
def job_id(engine, example_id):
    """A queued job with a callback, which these tests never send."""
    return lifecycle.submit(engine, example_id, RunSpec(), labels=Labels(callback_url="http://127.0.0.1/"))[
        "id"
    ]


def skip_pause(engine):
    """Makes a pending callback due now, and returns the pause that was left."""
    due = tables.callbacks.c.next_attempt_at
    with engine.begin() as connection:
        pause = connection.scalar(select(due - func.now()))
        connection.execute(update(tables.callbacks).where(due.is_not(None)).values({due: func.now()}))
    return pause


def test_a_callback_falls_due_when_the_last_attempt_at_its_job_is_lost_and_no_sooner(engine, job_id):
    for _ in range(lifecycle.MAX_LOST_ATTEMPTS):
        lifecycle.claim(engine, 60, "task")
        assert callbacks.claim(engine) is None
        lifecycle.abandon(engine, "task", "it died")
    assert callbacks.claim(engine, busy_receivers=["127.0.0.1:80"]) is None
    assert callbacks.claim(engine)["job_id"] == job_id


def test_the_attempt_of_a_dead_sender_is_made_again_and_its_late_failure_undoes_nothing(engine, job_id):
    lifecycle.cancel(engine, job_id)
    first = callbacks.claim(engine)
    assert callbacks.claim(engine) is None
    assert skip_pause(engine) <= timedelta(seconds=callbacks.LEASE_S)
    callbacks.succeed(engine, callbacks.claim(engine))
    callbacks.fail(engine, first, Failure("late"))
    lifecycle.cancel(engine, job_id)
    shown = jobs.describe(engine, job_id)["callback"]
    assert (shown["status"], shown["attempts"], shown["error"]) == ("delivered", 2, None)


def test_the_pauses_grow_and_the_attempts_end_after_about_three_days(engine, job_id):
    lifecycle.cancel(engine, job_id)
    pauses = []
    while claimed := callbacks.claim(engine):
        callbacks.fail(engine, claimed, Failure("refused"))
        pauses.append(skip_pause(engine))
    assert pauses.pop() is None
    assert pauses[:14] == sorted(pauses[:14])
    assert timedelta(days=2.8) < sum(pauses, timedelta()) < timedelta(days=3.5)
    shown = jobs.describe(engine, job_id)["callback"]
    assert (shown["status"], shown["attempts"], shown["error"]) == ("failed", 25, "refused")


HOSTS = ["localhost", "127.0.0.1:443", "[::1]:81"]


@pytest.mark.parametrize("url", ["http://LOCALHOST:9/a?b", "https://127.0.0.1/", "http://[::1]:81"])
def test_a_listed_host_is_allowed_on_its_port_or_on_any_if_it_has_none(url):
    check_allowed(url, HOSTS)
    with pytest.raises(InputError, match="CCTTP_CALLBACK_HOSTS"):
        check_allowed(url, [])


@pytest.mark.parametrize(
    "url",
    [
        *("http://127.0.0.1/", "http://[::1]/", "http://a.localhost/", "http://localhost@127.0.0.1/"),
        *("http://me:pw@localhost/", "ftp://localhost:21/", "localhost", "", "http://localhost:99999/"),
        *("http://localhost:0/", "http://localhost/\n", "http://localhost/\0", "http://[/"),
    ],
)
def test_any_other_url_is_refused(url):
    with pytest.raises(InputError, match="callback_url"):
        check_allowed(url, HOSTS)
