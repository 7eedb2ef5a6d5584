"""Where the benchmarks find the public instances and the published results."""

import csv
import os
import sys
from pathlib import Path

import ccttp

ROOT = Path(os.environ.get("CCTTP_BENCHMARK_DATA", Path(__file__).parents[2] / "shared" / "data"))


def path_of(name: str) -> Path:
    """A file or a folder of the data. Ends the benchmark where it is missing."""
    path = ROOT / name
    if not path.exists():
        sys.exit(f"Skipped: there is no {path}. Set CCTTP_BENCHMARK_DATA to the folder of the data.")
    return path


def table(name: str) -> list[dict[str, str]]:
    with path_of(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def instance(name: str, folder: str = "instances") -> ccttp.Instance:
    return ccttp.read_instance(path_of(f"{folder}/{name}.ttp"))
