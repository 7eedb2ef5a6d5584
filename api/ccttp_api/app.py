"""The FastAPI application, and the server that runs it."""

import asyncio
import socket
import warnings

import uvicorn
from fastapi import FastAPI
from pydantic.warnings import UnsupportedFieldAttributeWarning

from ccttp import __version__
from ccttp_api import access, problems
from ccttp_api.bodies import BodyLimits
from ccttp_api.dependencies import Services
from ccttp_api.page import convergence, drawing, files
from ccttp_api.routers import (
    algorithms,
    evaluations,
    experiments,
    health,
    instances,
    jobs,
    reports,
    results,
    risk,
    scenarios,
)
from ccttp_api.watcher import Watcher
from ccttp_store.broker import Broker
from ccttp_store.database import connect
from ccttp_store.settings import Settings
from ccttp_store.sweeper import Sweeper

DESCRIPTION = """
Solves the chance-constrained travelling thief problem. Upload an instance, submit a job with its `id`,
wait for the job with `?wait=30`, and fetch the result. Cities and items are numbered from 1.
"""


def create_app(services: Services) -> FastAPI:
    # FastAPI causes this and hides it, but not for models that are built on first use, as the library's are.
    warnings.simplefilter("ignore", UnsupportedFieldAttributeWarning)
    app = FastAPI(
        title="ccttp",
        version=__version__,
        description=DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        responses=problems.RESPONSES,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.services = services
    for resource in (
        instances,
        scenarios,
        jobs,
        results,
        evaluations,
        risk,
        experiments,
        reports,
        algorithms,
        health,
        drawing,
        convergence,
        files,
    ):
        app.include_router(resource.router)
    problems.install(app)
    app.add_middleware(BodyLimits, services.settings)
    access.install(app, services.settings)
    return app


class Server(uvicorn.Server):
    """The API with its sweeper and its watcher."""

    def __init__(self, database_url: str, broker_url: str, settings: Settings) -> None:
        engine, broker = connect(database_url), Broker(broker_url)
        streams = asyncio.Semaphore(settings.max_event_streams)
        self._services = Services(settings, engine, broker, Sweeper(engine, broker), Watcher(engine), streams)
        app = create_app(self._services)
        super().__init__(uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=5))

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        self._services.sweeper.start()
        self._services.watcher.start()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Not in a lifespan handler, which runs only after the open event streams have ended.
        self._services.watcher.close()
        await super().shutdown(sockets)
        self._services.sweeper.close()
        self._services.engine.dispose()
