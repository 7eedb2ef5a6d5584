import pytest

from tests.processes import Running
from tests.servers import migrated_database


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `ccttp serve` with one worker, which all the API's tests share."""
    folder = tmp_path_factory.mktemp("service")
    service = Running(folder / "log", "serve", "--port=0", "--workers=1", "--data-dir", folder / "data")
    try:
        yield service
    finally:
        service.stop()
    assert "Traceback" not in service.log.read_text(), service.log.read_text()


@pytest.fixture(scope="session")
def api(service):
    with service.client() as client:
        yield client


@pytest.fixture(scope="module")
def configured(servers, tmp_path_factory, request):
    """A `ccttp api` with no worker, under the VARIABLES of the test's module."""
    with migrated_database(servers) as url:
        variables = {"CCTTP_DATABASE_URL": url, "CCTTP_BROKER_URL": servers.broker_url}
        log = tmp_path_factory.mktemp("api") / "log"
        running = Running(log, "api", "--port=0", **variables | request.module.VARIABLES)
        yield running
        running.stop()
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def long_job(api):
    """A running job with a solution. It occupies the only worker, so other jobs stay queued."""
    path = api.submit(time_limit_s=600)
    api.reporting(path)
    yield path
    api.post(f"{path}/cancel")
