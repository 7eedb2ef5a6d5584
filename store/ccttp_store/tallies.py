"""Counts and durations of what happens to jobs, kept by the same statements that make it happen.

So they cover every worker on every machine, count nothing twice, and never fall when jobs are deleted.
"""

import math
from collections import defaultdict

from sqlalchemy import CTE, Double, Engine, RowMapping, case, cast, extract, func, literal, select, union_all
from sqlalchemy.dialects.postgresql import insert

from ccttp_store.tables import Status, jobs, tallies

# Besides these, each status that ends a job is an event.
STARTED, LOST = "started", "lost"
BOUNDS_S = (0.05, 0.2, 1.0, 5.0, 15.0, 60.0, 300.0, 900.0, 3600.0, 14400.0, 86400.0)
NEEDED = (jobs.c.status, jobs.c.created_at, jobs.c.started_at, jobs.c.finished_at, jobs.c.elapsed_s)


def recording(changed: CTE, *, lost: bool) -> CTE:
    """Counts the jobs that a statement has just started, ended or lost. `changed` returns NEEDED."""
    job = changed.c
    waited = cast(extract("epoch", job.started_at - job.created_at), Double)
    events = union_all(
        select(job.status.label("event"), job.elapsed_s.label("seconds")).where(
            job.finished_at == func.now()
        ),
        select(literal(STARTED), waited).where(job.started_at == func.now()),
        # A cancel cuts the lease so short that a live worker can miss it.
        select(literal(LOST), job.elapsed_s).where(literal(lost), job.status != Status.CANCELLED),
    ).subquery()
    upper = case(*((events.c.seconds <= bound, bound) for bound in BOUNDS_S), else_=math.inf).label("upper_s")
    # In one order everywhere, so that two statements cannot deadlock on these rows.
    sums = (
        select(events.c.event, upper, func.count(), func.sum(events.c.seconds))
        .group_by(events.c.event, upper)
        .order_by(events.c.event, upper)
    )
    statement = insert(tallies).from_select(list(tallies.c), sums)
    added = {name: tallies.c[name] + statement.excluded[name] for name in ("events", "total_s")}
    return statement.on_conflict_do_update(index_elements=tallies.primary_key, set_=added).cte("recorded")


def read(engine: Engine) -> defaultdict[str, list[RowMapping]]:
    """The histogram buckets of each kind of event."""
    buckets = defaultdict(list)
    with engine.connect() as connection:
        for row in connection.execute(select(tallies)).mappings():
            buckets[row["event"]].append(row)
    return buckets
