import pytest

from tests.processes import Running
from tests.servers import migrated_database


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
