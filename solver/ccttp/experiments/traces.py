"""An experiment's traces for IOHanalyzer: as its CSV, and as the folder of IOHprofiler's own loggers.

Each cell is a function, and its number of cities is the dimension. A run starts at evaluation 1, with its
first solution. The layouts suit IOHanalyzer 0.1.8.11 and `iohinspector` 0.0.8.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ccttp.experiments.exports import RunTrace
from ccttp.experiments.grid import Grid
from ccttp.formats.csv_text import csv_text
from ccttp.model.arrays import Floats
from ccttp.version import __version__

FOLDER = "iohprofiler"
MAX_COUNTS = 50
_COLUMNS = ("evaluations", "raw_y", "function_id", "algorithm", "dimension", "run", "time_s")
# IOHanalyzer chooses its reader by this version number.
_LAYOUT_VERSION = "0.3.3"
# iohinspector holds a dimension in 16 bits.
_MAX_DIMENSION = 2**16 - 1


class _Steps(NamedTuple):
    """A run's best objective and time at strictly rising counts of evaluations, from 1 to its last."""

    job: int
    counts: Floats
    objectives: Floats
    times: Floats


class _Series(NamedTuple):
    """One algorithm's runs in one cell, which IOHprofiler calls a function."""

    cell: int
    function: str
    dimension: int
    algorithm: int
    runs: list[_Steps]


def traces_as_csv(grid: Grid, traces: Iterable[RunTrace]) -> Iterator[str]:
    """The traces as CSV, yielded in parts. `traces` must be in the order of `Grid.by_sample`.

    IOHanalyzer aligns the runs of a series on their counts, and ends each at its first gap. So all have
    rows at the same counts, with the best value so far.
    """
    yield csv_text([_COLUMNS])
    for series in _series(grid, traces):
        names = (series.function, grid.algorithms[series.algorithm], series.dimension)
        counts = _shared_counts(series.runs)
        # R takes larger whole numbers for a type that IOHanalyzer misreads, so these keep their ".0".
        written = [int(count) if count < 2**31 else count for count in counts.tolist()]
        for run in series.runs:
            latest, number = run.counts.searchsorted(counts, "right") - 1, grid.place(run.job)[0] + 1
            rows = zip(written, run.objectives[latest].tolist(), run.times[latest].tolist(), strict=True)
            yield csv_text((count, value, *names, number, round(time, 6)) for count, value, time in rows)


def traces_as_files(grid: Grid, traces: Iterable[RunTrace]) -> Iterator[tuple[str, str]]:
    """The name and the text of each file of the folder. `traces` come in the order of `Grid.by_sample`.

    Times are left out: IOHanalyzer misreads an extra column once a value repeats, as a run's last value does.
    """
    for series in _series(grid, traces):
        stem = f"IOHprofiler_f{series.cell + 1}_a{series.algorithm + 1}"
        lines = []
        for run in series.runs:
            steps = zip(run.counts.tolist(), run.objectives.tolist(), strict=True)
            lines += ["evaluations raw_y\n", *(f"{count:.0f} {value!r}\n" for count, value in steps)]
        yield f"{stem}.dat", "".join(lines)
        yield f"{stem}.json", json.dumps(_index(grid, series, f"{stem}.dat")) + "\n"


def _index(grid: Grid, series: _Series, path: str) -> dict[str, object]:
    runs = [
        {
            "instance": 1,
            "seed": grid.seed + run.job,
            "evals": int(run.counts[-1]),
            "best": {"evals": int(run.counts[run.objectives.argmax()]), "y": run.objectives[-1], "x": []},
        }
        for run in series.runs
    ]
    return {
        "version": _LAYOUT_VERSION,
        "suite": "ccttp",
        "function_id": series.cell + 1,
        "function_name": series.function,
        "maximization": True,
        "algorithm": {"name": grid.algorithms[series.algorithm], "info": f"exported by ccttp {__version__}"},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": min(series.dimension, _MAX_DIMENSION), "path": path, "runs": runs}],
    }


def _series(grid: Grid, traces: Iterable[RunTrace]) -> Iterator[_Series]:
    settings = grid.settings()
    for (cell, algorithm), own in groupby(traces, lambda trace: grid.place(trace.job)[1:]):
        subject, instance, scenarios, alpha = settings[cell]
        function = f"{instance} / {scenarios} / {alpha:.10g}"
        yield _Series(cell, function, subject.city_count, algorithm, list(map(_steps, own)))


def _steps(trace: RunTrace) -> _Steps:
    points = np.asarray(trace.points, dtype=np.float64)
    if trace.evaluations > max(points[-1, 1], 1):
        points = np.vstack([points, (trace.runtime_s, trace.evaluations, points[-1, 2])])
    times, counts, objectives = points.T
    counts = np.maximum.accumulate(np.append(1, counts[1:]))
    is_last = np.append(np.diff(counts) > 0, True)
    return _Steps(trace.job, counts[is_last], objectives[is_last], times[is_last])


def _shared_counts(runs: list[_Steps]) -> Floats:
    """The runs' counts of evaluations. If too many, a sample: half log-spaced, half where runs improved."""
    counts = np.unique(np.concatenate([run.counts for run in runs]))
    if len(counts) <= MAX_COUNTS:
        return counts
    spread = np.geomspace(1, counts[-1], MAX_COUNTS // 2 + 1).round()
    dense = counts[np.linspace(0, len(counts) - 1, MAX_COUNTS // 2 + 1).round().astype(int)]
    return np.union1d(spread, dense)
