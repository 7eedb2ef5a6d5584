"""The algorithms that a job may name."""

import inspect

from fastapi import APIRouter

from ccttp.algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from ccttp_api.schemas import AlgorithmDescription, Page

router = APIRouter(prefix="/v1/algorithms", tags=["algorithms"])


@router.get("")
def list_algorithms() -> Page[AlgorithmDescription]:
    descriptions = [
        AlgorithmDescription(
            name=name,
            description=inspect.getdoc(algorithm) or "",
            default=name == DEFAULT_ALGORITHM.name,
            parameters={
                key: schema
                for key, schema in algorithm.model_json_schema()["properties"].items()
                if key != "name"
            },
        )
        for name, algorithm in ALGORITHMS.items()
    ]
    return Page(items=descriptions, next_cursor=None)
