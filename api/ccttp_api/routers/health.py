"""Probes for whatever supervises the API."""

from typing import Literal

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel

from ccttp import __version__
from ccttp_api.dependencies import Backend
from ccttp_store import database
from ccttp_store.broker import BROKER_DOWN

router = APIRouter(tags=["health"])


class Health(BaseModel):
    status: Literal["ok"]
    version: str


class Readiness(BaseModel):
    database: Literal["ok"]
    broker: Literal["ok"]


@router.get("/healthz")
async def get_health() -> Health:
    """200 for as long as this process answers."""
    return Health(status="ok", version=__version__)


@router.get("/readyz")
def get_readiness(backend: Backend) -> Readiness:
    """200 when the database and the broker answer; otherwise a 503 that names the one that does not."""
    database.ping(backend.engine)
    try:
        backend.broker.ping()
    except BROKER_DOWN:
        raise HTTPException(503, "the broker cannot be reached; jobs are accepted, and wait for it") from None
    return Readiness(database="ok", broker="ok")
