"""The bodies of the experiment routes."""

from datetime import datetime
from typing import Any, Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import RowMapping

from ccttp import ExperimentSpec
from ccttp.hosting.experiments import Counts
from ccttp_api.labels import Callback, CallbackUrl, Tags
from ccttp_api.schemas import EXAMPLE_ID
from ccttp_store.experiments import Tally
from ccttp_store.tables import Status

EXAMPLE: dict[str, Any] = {
    "instance_ids": [EXAMPLE_ID],
    "scenarios": [{"kind": "shifted", "set": "A"}, {"kind": "shifted", "set": "B"}],
    "alphas": [0.8],
    "algorithms": [{"name": "ea"}, {"name": "s5"}],
    "runs": 5,
    "time_limit_s": 1,
}


class ExperimentRequest(ExperimentSpec):
    """An experiment on stored instances."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    instance_ids: list[str] = Field(min_length=1, max_length=10_000)
    tags: Tags = Field(default=[])
    callback_url: CallbackUrl = None


class ExperimentProgress(BaseModel):
    fraction: float = Field(description="The share of the jobs that is done, with running jobs in part.")
    remaining_s: float | None = Field(
        description="The seconds left, at the pace of the jobs so far, with as many running as now. "
        "Null while jobs wait and none is running."
    )


class Experiment(BaseModel):
    id: UUID
    name: str
    tags: list[str]
    status: Status = Field(
        description="Once all its jobs have ended: `cancelled` if any job was cancelled, "
        "else `failed` if any failed, else `succeeded`."
    )
    jobs: int
    counts: Counts
    progress: ExperimentProgress
    waiting_reason: str | None = Field(
        description="Why its queued jobs cannot start. Null if they only wait their turn."
    )
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    callback: Callback | None
    spec: dict[str, Any] = Field(
        description="The spec as submitted, with the defaults and the seed filled in, "
        "and with the id of a stored table in place of any listed weights."
    )

    @classmethod
    def of(cls, row: RowMapping, tally: Tally, obstacle: str | None) -> Self:
        counts = Counts.model_validate(tally.counts)
        total, unfinished = tally.counts.total(), counts.queued + counts.running
        if unfinished:
            status = Status.RUNNING if tally.started_at else Status.QUEUED
        else:
            status = (
                Status.CANCELLED if counts.cancelled else Status.FAILED if counts.failed else Status.SUCCEEDED
            )

        job_s = tally.elapsed_s[Status.SUCCEEDED] / counts.succeeded if counts.succeeded else 0
        job_s = job_s or row["spec"]["time_limit_s"]
        left = unfinished - min(tally.elapsed_s.get(Status.RUNNING, 0) / job_s, counts.running)
        remaining_s = left * job_s / counts.running if counts.running else None if unfinished else 0
        return cls(
            **{key: row[key] for key in ("id", "name", "tags", "callback")},
            status=status,
            jobs=total,
            counts=counts,
            progress=ExperimentProgress(fraction=1 - left / max(total, 1), remaining_s=remaining_s),
            waiting_reason=obstacle if counts.queued else None,
            created_at=row["created_at"],
            started_at=tally.started_at,
            finished_at=None if unfinished else tally.finished_at,
            spec=row["spec"],
        )
