import pytest
from hypothesis import HealthCheck, settings

from tests.solver.clock import WorkClock

# The same examples in every run. The first may have to wait for the compiler.
settings.register_profile(
    "solver",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("solver")


@pytest.fixture
def clock(monkeypatch):
    return WorkClock(monkeypatch)
