"""The schema. A change here needs a revision in `ccttp_migrations`."""

from enum import StrEnum

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    Uuid,
    false,
    func,
    text,
)


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def ended(self) -> bool:
        return self not in (Status.QUEUED, Status.RUNNING)


metadata = MetaData()

# Documents are `json`, not `jsonb`: they are only ever read whole, and `jsonb` refuses some strings.
instances = Table(
    "instances",
    metadata,
    Column("id", Text, primary_key=True),
    Column("position", BigInteger, Identity(), nullable=False, unique=True),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    Column("summary", JSON, nullable=False),
    Column("file_gzip", LargeBinary, nullable=False),
)

scenario_tables = Table(
    "scenario_tables",
    metadata,
    Column("instance_id", Text, ForeignKey("instances.id", ondelete="CASCADE"), primary_key=True),
    Column("id", Text, primary_key=True),
    Column("position", BigInteger, Identity(), nullable=False, unique=True),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    Column("probabilities", JSON, nullable=False),
    # Little-endian doubles, a scenario after the other.
    Column("weights", LargeBinary, nullable=False),
)

experiments = Table(
    "experiments",
    metadata,
    Column("id", Uuid, primary_key=True, server_default=func.gen_random_uuid()),
    Column("position", BigInteger, Identity(), nullable=False, unique=True),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    Column("spec", JSON, nullable=False),
    Column("grid", JSON, nullable=False),
    Column("idempotency_key", Text, unique=True),
    Column("request_digest", Text, nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Uuid, primary_key=True, server_default=func.gen_random_uuid()),
    Column("position", BigInteger, Identity(), nullable=False, unique=True),
    Column("instance_id", Text, ForeignKey("instances.id"), nullable=False),
    Column("spec", JSON, nullable=False),
    # The spec less its long lists, so that the cost of a page of jobs does not depend on them.
    Column("spec_outline", JSON, nullable=False),
    Column("experiment_id", Uuid, ForeignKey("experiments.id", ondelete="CASCADE")),
    # Its number in the experiment's grid.
    Column("experiment_job", Integer),
    Column("idempotency_key", Text, unique=True),
    Column("request_digest", Text),
    Column("status", Text, nullable=False, server_default=Status.QUEUED.value),
    Column("cancel_requested", Boolean, nullable=False, server_default=false()),
    Column("attempts", Integer, nullable=False, server_default="0"),
    Column("lost_attempts", Integer, nullable=False, server_default="0"),
    Column("lease_expires_at", DateTime(timezone=True)),
    # The Celery task of the latest attempt, by which a worker finds the job of a child that died.
    Column("task_id", Text),
    Column("error", Text),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    Column("started_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    Column("elapsed_s", Double, nullable=False, server_default="0"),
    Column("iterations", BigInteger, nullable=False, server_default="0"),
    Column("evaluations", BigInteger, nullable=False, server_default="0"),
    Column("best_objective", Double),
    # Copies from the result, which a report would otherwise have to read whole.
    Column("feasible_probability", Double),
    Column("time_to_best_s", Double),
    Column("result", JSON),
    Column("trace", JSON, nullable=False, server_default="[]"),
    CheckConstraint("status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')", "jobs_status"),
    CheckConstraint("(status = 'running') = (lease_expires_at IS NOT NULL)", "jobs_lease_while_running"),
    CheckConstraint("(status IN ('queued', 'running')) = (finished_at IS NULL)", "jobs_finished_once_ended"),
    Index("jobs_by_status", "status", "position"),
    Index("jobs_by_instance", "instance_id", "position"),
    Index("jobs_in_turn", "status", text("(experiment_id IS NOT NULL)"), "position"),
    Index(
        "jobs_by_experiment", "experiment_id", "position", postgresql_where=text("experiment_id IS NOT NULL")
    ),
)

# Histograms of what has happened to jobs, which outlast the jobs themselves.
tallies = Table(
    "tallies",
    metadata,
    Column("event", Text, primary_key=True),
    Column("upper_s", Double, primary_key=True),
    Column("events", BigInteger, nullable=False),
    Column("total_s", Double, nullable=False),
)
