"""Experiments with made-up outcomes."""

from ccttp import ExperimentSpec
from ccttp.experiments.comparing import compare
from ccttp.experiments.grid import Grid, RunRecord, Subject


def subject(name="a280", **fields):
    defaults = {"id": name, "item_type": "uncorrelated", "city_count": 280, "item_count": 279, "capacity": 50}
    return Subject(name=name, **defaults | fields)


def outcome(*columns, names=("a280",), algorithms=None, **fields):
    """A column is the runs of one algorithm in one cell: objectives, or the statuses of those with none."""
    cells = len(names) * len(fields.get("alphas", [0.8]))
    algorithms = algorithms or [{"name": name} for name in ("ea", "s5", "c5")[: len(columns) // cells]]
    spec = ExperimentSpec(algorithms=algorithms, runs=len(columns[0]), seed=100, **fields)
    records = [
        RunRecord(job, value, 1e9)
        if isinstance(value, str)
        else RunRecord(job, "succeeded", value, 1, 2, 1, 5, 50)
        for job, value in enumerate(value for run in zip(*columns, strict=True) for value in run)
    ]
    return Grid.of([subject(name) for name in names], spec, "instances"), records


def report_of(*columns, **fields):
    return compare(*outcome(*columns, **fields))
