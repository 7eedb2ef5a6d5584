"""The schema. A change here needs a revision in `ccttp_migrations`."""

from enum import StrEnum

from sqlalchemy import (
    DDL,
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Computed,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    Uuid,
    event,
    false,
    func,
    text,
)
from sqlalchemy.dialects.postgresql import ARRAY


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def ended(self) -> bool:
        return self not in (Status.QUEUED, Status.RUNNING)


class CallbackStatus(StrEnum):
    WAITING = "waiting"
    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed"


# Jobs are searched a block of positions at a time; see `filters`.
BLOCK_SIZE = 1024
JOB_BLOCK = f"(position / {BLOCK_SIZE})"
# PostgreSQL reads nothing from a document that holds a NUL anywhere.
SCENARIOS_ID = r"replace(spec_outline::text, '\u0000', '\u0001')::json #>> '{scenarios,id}'"

# Joins each search term with its block's number, so that a look into the index reads only that block.
IN_BLOCK = """
    CREATE OR REPLACE FUNCTION ccttp_in_block(terms integer[], block bigint) RETURNS bigint[]
    LANGUAGE sql IMMUTABLE PARALLEL SAFE AS 'SELECT ARRAY(SELECT (block << 32) + unnest(terms))'
"""

metadata = MetaData()
event.listen(metadata, "before_create", DDL(IN_BLOCK))  # type: ignore[no-untyped-call]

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
    Column("names", JSON, nullable=False, server_default="[]"),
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
    Column("name", Text, nullable=False, server_default=""),
    Column("tags", ARRAY(Text), nullable=False, server_default="{}"),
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
    Column("name", Text, nullable=False, server_default=""),
    Column("tags", ARRAY(Text), nullable=False, server_default="{}"),
    # Hashes of the tags and of the name's pieces.
    Column("terms", ARRAY(Integer), nullable=False, server_default="{}"),
    # The stored table that the spec names, which cannot be deleted before the job.
    Column("scenarios_id", Text, Computed(SCENARIOS_ID, persisted=True)),
    # How much the best plan leaves unserved. Less is better, whatever `best_objective` is.
    Column("unserved", Integer, nullable=False, server_default="0"),
    ForeignKeyConstraint(
        ["instance_id", "scenarios_id"],
        ["scenario_tables.instance_id", "scenario_tables.id"],
        "jobs_scenarios_stored",
    ),
    CheckConstraint("status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')", "jobs_status"),
    CheckConstraint("(status = 'running') = (lease_expires_at IS NOT NULL)", "jobs_lease_while_running"),
    CheckConstraint("(status IN ('queued', 'running')) = (finished_at IS NULL)", "jobs_finished_once_ended"),
    Index("jobs_by_status", "status", "position"),
    Index("jobs_by_instance", "instance_id", "position"),
    Index("jobs_in_turn", "status", text("(experiment_id IS NOT NULL)"), "position"),
    Index(
        "jobs_by_experiment", "experiment_id", "position", postgresql_where=text("experiment_id IS NOT NULL")
    ),
    Index("jobs_alone", "position", postgresql_where=text("experiment_id IS NULL")),
    Index("jobs_alone_by_status", "status", "position", postgresql_where=text("experiment_id IS NULL")),
    Index(
        "jobs_alone_by_instance", "instance_id", "position", postgresql_where=text("experiment_id IS NULL")
    ),
    Index(
        "jobs_by_scenarios", "instance_id", "scenarios_id", postgresql_where=text("scenarios_id IS NOT NULL")
    ),
    Index("jobs_by_time", text(JOB_BLOCK), "created_at"),
    Index(
        "jobs_by_terms",
        text(f"ccttp_in_block(terms, {JOB_BLOCK})"),
        text("(ARRAY[status, instance_id])"),
        postgresql_using="gin",
        postgresql_with={"fastupdate": "off"},
        postgresql_where=text("terms <> '{}'"),
    ),
)

callbacks = Table(
    "callbacks",
    metadata,
    Column("id", Uuid, primary_key=True, server_default=func.gen_random_uuid()),
    Column("job_id", Uuid, ForeignKey("jobs.id", ondelete="CASCADE"), unique=True),
    Column("experiment_id", Uuid, ForeignKey("experiments.id", ondelete="CASCADE"), unique=True),
    Column("url", Text, nullable=False),
    # The URL's host and port.
    Column("receiver", Text, nullable=False),
    Column("status", Text, nullable=False, server_default=CallbackStatus.WAITING.value),
    Column("attempts", Integer, nullable=False, server_default="0"),
    Column("next_attempt_at", DateTime(timezone=True)),
    Column("delivered_at", DateTime(timezone=True)),
    Column("error", Text),
    CheckConstraint("(job_id IS NULL) <> (experiment_id IS NULL)", "callbacks_one_subject"),
    CheckConstraint("(status = 'pending') = (next_attempt_at IS NOT NULL)", "callbacks_due_while_pending"),
    Index("callbacks_due", "next_attempt_at", postgresql_where=text("next_attempt_at IS NOT NULL")),
    Index(
        "callbacks_of_open_experiments",
        "experiment_id",
        postgresql_where=text("status = 'waiting' AND experiment_id IS NOT NULL"),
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
