"""A job's best result, with the problem that it solves."""

from typing import NamedTuple
from uuid import UUID

from pydantic_core import from_json
from sqlalchemy import Engine

from ccttp import Instance, ProblemSpec, Result
from ccttp_api.offloading import offload_if_large
from ccttp_store import instances, jobs, scenarios


class Solved(NamedTuple):
    instance: Instance
    spec: ProblemSpec
    result: Result
    final: bool


def solved(engine: Engine, job_id: UUID) -> Solved:
    """A job's instance, spec and best result. Raises ConflictError while there is no result."""
    job = jobs.describe_with_spec_text(engine, job_id)
    offload_if_large(len(job["spec_text"]))
    result, final = jobs.result(engine, job_id)
    given = from_json(job["spec_text"])
    spec = ProblemSpec.model_validate({key: given[key] for key in ProblemSpec.model_fields.keys() & given})
    spec = scenarios.resolved(engine, job["instance_id"], spec)
    return Solved(instances.load(engine, job["instance_id"]), spec, result, final)
