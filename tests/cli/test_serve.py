import shutil
import signal
import socket

import psutil

from ccttp_cli.embedded.programs import postgres_in_wheel
from tests.processes import EXAMPLE, alive, run


def test_the_service_listens_on_one_port_stops_whole_and_opens_a_copy_of_its_data(start, tmp_path):
    # Too long and too odd for a socket's path, and closed to other users.
    data = tmp_path / ("dätä, 100% " * 10)
    tmp_path.chmod(0o700)
    serve = ("serve", "--port=0", "--workers=1", "--data-dir", data)
    service = start(*serve, "--demo", EXAMPLE)
    path = service.says(r"Result: \S+(/v1/jobs/\S+)/result")[1]
    api = service.client()
    result = api.read(f"{path}/result")
    assert f"{result['objective']:.2f}" in service.log.read_text()

    started = service.descendants()
    ports = {
        tuple(c.laddr) for p in alive(started) for c in p.net_connections() if c.status == psutil.CONN_LISTEN
    }
    assert ports == {("127.0.0.1", api.base_url.port)}
    assert "another `ccttp serve` is using" in run(*serve).stderr

    interrupted = api.submit(time_limit_s=600)
    api.reporting(interrupted)
    with api.stream("GET", f"{interrupted}/events") as events:
        assert service.stop(signal.SIGINT) == 0
        assert b"event: status" in events.read()
    assert alive(started) == []
    assert "Traceback" not in service.log.read_text()
    assert tmp_path.stat().st_mode & 0o777 == 0o700
    assert [folder.name for folder in (data / "postgresql").iterdir()] == ["18"]

    backup = shutil.copytree(data, tmp_path / "backup")
    # The copy must open under the wheel's PostgreSQL, whichever build made the folder.
    wheel = {"CCTTP_POSTGRES_PROGRAM": str(*postgres_in_wheel())}
    api = start(*serve, "--workers=0", "--data-dir", backup, **wheel).client()
    assert api.read(f"{path}/result") == result
    assert api.read(interrupted)["status"] == "queued"


def test_with_both_urls_set_no_server_is_embedded(start, tmp_path, empty_database_url, broker_url):
    urls = {"CCTTP_DATABASE_URL": empty_database_url, "CCTTP_BROKER_URL": broker_url}
    api = start("serve", "--port=0", "--workers=1", "--data-dir", tmp_path / "data", **urls).client()
    assert api.ended(api.submit())["status"] == "succeeded"
    assert not (tmp_path / "data").exists()


def test_a_port_in_use_gets_a_clear_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert done.returncode == 1
    assert "Address already in use" in done.stderr


def test_data_of_another_postgresql_version_is_not_passed_over(tmp_path):
    (tmp_path / "postgresql" / "19").mkdir(parents=True)
    done = run("serve", "--port=0", "--data-dir", tmp_path)
    assert done.returncode == 1
    assert "holds data of PostgreSQL 19" in done.stderr
