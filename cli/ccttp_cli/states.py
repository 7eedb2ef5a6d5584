"""What the service stores, as the client reads it. A key that older services lack has a default."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ccttp.hosting.experiments import Counts

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class _Answer(BaseModel):
    """Unknown keys are ignored, so that the client can read what a later service sends."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Callback(_Answer):
    url: str
    status: Literal["waiting", "pending", "delivered", "failed"]
    attempts: int
    next_attempt_at: datetime | None
    delivered_at: datetime | None
    error: str | None


class JobProgress(_Answer):
    fraction: float
    elapsed_s: float
    iterations: int
    evaluations: int


class Job(_Answer):
    """A job at one moment, as `GET /v1/jobs/{id}` describes it."""

    id: str
    status: Status
    instance_id: str
    experiment_id: str | None
    attempts: int
    cancel_requested: bool
    progress: JobProgress
    best_objective: float | None
    unserved: int = 0
    error: str | None
    waiting_reason: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    spec: dict[str, Any]
    name: str = ""
    tags: list[str] = Field(default=[])
    callback: Callback | None = None


class ExperimentProgress(_Answer):
    fraction: float
    remaining_s: float | None


class Experiment(_Answer):
    """An experiment at one moment, as `GET /v1/experiments/{id}` describes it."""

    id: str
    status: Status
    jobs: int
    counts: Counts
    progress: ExperimentProgress
    waiting_reason: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    spec: dict[str, Any]
    name: str = ""
    tags: list[str] = Field(default=[])
    callback: Callback | None = None


class StoredInstance(_Answer):
    id: str
    name: str
    city_count: int
    item_count: int
    geographic: bool = False
    vehicle_count: int = 0
    has_stop_times: bool = False
    has_time_windows: bool = False
    created_at: datetime


class StoredTable(_Answer):
    id: str
    probabilities: list[float]
    created_at: datetime


class Deleted(_Answer):
    id: str
    name: str


class Deletion(_Answer):
    """What was deleted, or in a dry run would be. `kept` counts the other matches, by the reason."""

    dry_run: bool
    deleted: list[Deleted]
    kept: dict[str, int]
