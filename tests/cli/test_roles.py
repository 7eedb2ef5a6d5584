import pytest

from tests.processes import run


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({}, "CCTTP_DATABASE_URL is not set"),
        ({"CCTTP_DATABASE_URL": "mysql://me:secret@db/x"}, "CCTTP_DATABASE_URL: must look like"),
        ({"CCTTP_BROKER_URL": "redis://:secret@broker:port"}, "CCTTP_BROKER_URL: must look like"),
    ],
)
def test_a_bad_setting_is_named_and_its_value_is_not_shown(variables, cause):
    done = run("migrate", **variables)
    assert done.returncode == 2
    assert cause in done.stderr
    assert "secret" not in done.stderr


def test_a_database_that_is_down_gets_one_message(tmp_path):
    done = run("migrate", CCTTP_DATABASE_URL=f"postgresql://me:secret@/db?host={tmp_path}")
    [message] = done.stderr.splitlines()
    assert (done.returncode, "cannot use the database" in message, "secret" in message) == (1, True, False)


def test_a_role_refuses_a_database_that_was_not_migrated(empty_database_url, broker_url):
    done = run("worker", CCTTP_DATABASE_URL=empty_database_url, CCTTP_BROKER_URL=broker_url)
    assert done.returncode == 1
    assert "run `ccttp migrate`" in done.stderr
