"""The public instances and solutions, which are not part of the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("CCTTP_BENCHMARK_DATA", Path(__file__).parents[3] / "shared" / "data"))


def public(name):
    if not (ROOT / name).exists():
        pytest.skip("needs the benchmark data; set CCTTP_BENCHMARK_DATA to its folder")
    return ROOT / name
