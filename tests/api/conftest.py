import pytest

from tests.processes import Running


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    """A client of one `ccttp serve` with one worker, which all the API's tests share."""
    folder = tmp_path_factory.mktemp("service")
    service = Running(folder / "log", "serve", "--port=0", "--workers=1", "--data-dir", folder / "data")
    try:
        with service.client() as client:
            yield client
    finally:
        service.stop()
    assert "Traceback" not in service.log.read_text(), service.log.read_text()


@pytest.fixture
def long_job(api):
    """A running job with a solution. It occupies the only worker, so other jobs stay queued."""
    path = api.submit(time_limit_s=600)
    api.reporting(path)
    yield path
    api.post(f"{path}/cancel")
