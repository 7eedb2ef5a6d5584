"""The risk check."""

from fastapi import APIRouter
from pydantic import ConfigDict

from ccttp import InputError, Risk, RiskSpec, Solution, check_risk
from ccttp_api.dependencies import Backend
from ccttp_api.schemas import EXAMPLE_ID
from ccttp_store import instances

router = APIRouter(prefix="/v1/risk-checks", tags=["evaluations"])

# Keeping and sorting a sample costs about as much as drawing this many weights.
DRAWS_A_SAMPLE = 50


class RiskRequest(RiskSpec):
    """A solution, and the weights to try it on."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "instance_id": EXAMPLE_ID,
                    "solution": {"tour": [1, 3, 2], "items": [2]},
                    "distribution": "normal",
                    "spread": 20,
                }
            ]
        }
    )

    instance_id: str
    solution: Solution


@router.post("")
def check_solution_risk(request: RiskRequest, backend: Backend) -> Risk:
    """Simulate a solution on fresh random weights. Nothing is stored."""
    instance = instances.load(backend.engine, request.instance_id)
    items, limit = len(request.solution.items), backend.settings.max_risk_draws
    most = limit // max(items, DRAWS_A_SAMPLE)
    if request.samples > most:
        raise InputError(
            f"with {items:,} packed items, at most {most:,} can be answered at once (CCTTP_MAX_RISK_DRAWS); "
            "ask for fewer, or use `ccttp risk`, which has no such limit",
            field="samples",
        )
    return check_risk(instance, request.solution, request)
