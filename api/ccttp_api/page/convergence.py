"""An experiment's convergence curves, which are far smaller than the traces that they sum up."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from fastapi import APIRouter
from pydantic import BaseModel

from ccttp.hosting.experiments import Grid, RunTrace
from ccttp_api.dependencies import Backend, ExperimentId
from ccttp_store import experiments

# Shares of the time limit, evenly spaced on a logarithmic axis.
MOMENTS = np.geomspace(1e-4, 1, 81)

router = APIRouter(include_in_schema=False)


class Curve(BaseModel):
    """Quartiles of the best objective over an algorithm's runs, from when every run has one."""

    cell: int
    number: int
    time_s: list[float]
    lower: list[float]
    median: list[float]
    upper: list[float]


@router.get("/page/experiments/{experiment_id}/convergence")
def get_convergence(experiment_id: ExperimentId, backend: Backend) -> list[Curve]:
    grid = experiments.grid(backend.engine, experiment_id)
    return curves(grid, experiments.traces(backend.engine, experiment_id))


def curves(grid: Grid, traces: Iterable[RunTrace]) -> list[Curve]:
    moments = MOMENTS * grid.time_limit_s
    runs = defaultdict(list)
    for trace in traces:
        times, _, objectives = np.array(trace.points, dtype=np.float64).T
        best = np.append(np.nan, objectives)[np.searchsorted(times, moments, side="right")]
        # A run may end just past its limit, and the curve must end at the values in the report.
        best[-1] = objectives[-1]
        runs[grid.place(trace.job)[1:]].append(best)

    found = []
    for (cell, algorithm), rows in sorted(runs.items()):
        known = ~np.isnan(rows).any(axis=0)
        lower, median, upper = np.quantile(np.array(rows)[:, known], [0.25, 0.5, 0.75], axis=0).tolist()
        time_s = moments[known].tolist()
        found.append(
            Curve(cell=cell, number=algorithm + 1, time_s=time_s, lower=lower, median=median, upper=upper)
        )
    return found
