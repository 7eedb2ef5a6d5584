"""What an experiment has found, at any time."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from ccttp import ExperimentReport
from ccttp.experiments.comparing import compare
from ccttp.experiments.exports import FORMATS, FormatName, runs_as_csv, traces_as_csv
from ccttp_api.dependencies import Backend, ExperimentId
from ccttp_store import experiments

router = APIRouter(prefix="/v1/experiments/{experiment_id}", tags=["experiments"])

TEXTS: dict[str, Any] = {
    each.media_type: {"schema": {"type": "string"}} for name, each in FORMATS.items() if name != "json"
}


class CsvResponse(Response):
    media_type = "text/csv"


@router.get("/report", response_model=ExperimentReport, responses={200: {"content": TEXTS}})
def get_report(
    experiment_id: ExperimentId, backend: Backend, name: Annotated[FormatName, Query(alias="format")] = "json"
) -> Response:
    """The comparison of the algorithms in each cell, from the runs that have succeeded so far."""
    grid = experiments.grid(backend.engine, experiment_id)
    report = compare(grid, experiments.records(backend.engine, experiment_id))
    return Response(FORMATS[name].write(report), media_type=FORMATS[name].media_type)


@router.get("/runs", response_class=CsvResponse)
def get_runs(experiment_id: ExperimentId, backend: Backend) -> Response:
    """A row for each job, with its seed, its status, its figures and its id."""
    grid = experiments.grid(backend.engine, experiment_id)
    return CsvResponse(runs_as_csv(grid, experiments.records(backend.engine, experiment_id)))


@router.get("/traces", response_class=CsvResponse)
def get_traces(experiment_id: ExperimentId, backend: Backend) -> Response:
    """The trace of each run that succeeded, as a CSV that IOHanalyzer imports."""
    grid = experiments.grid(backend.engine, experiment_id)
    runs = traces_as_csv(grid, experiments.traces(backend.engine, experiment_id))
    return StreamingResponse(_in_batches(runs), media_type=CsvResponse.media_type)


def _in_batches(runs: Iterator[str]) -> Iterator[str]:
    """Each part of a stream costs a change of thread."""
    while batch := "".join(islice(runs, experiments.TRACES_AT_ONCE)):
        yield batch
