"""What HTTP expects of every route, and FastAPI leaves out: HEAD, and an `Allow` with every method."""

from collections.abc import Sequence

import anyio
from fastapi.routing import iter_route_contexts
from starlette.datastructures import MutableHeaders
from starlette.routing import BaseRoute
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class Methods:
    def __init__(self, app: ASGIApp, routes: Sequence[BaseRoute]) -> None:
        self._app = app
        self._routes = [(route.path_regex, route.methods or set()) for route in iter_route_contexts(routes)]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        head = scope["method"] == "HEAD"

        async def send_completed(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 405:
                MutableHeaders(scope=message)["Allow"] = self._allowed(scope["path"])
            if not (head and message["type"] == "http.response.body"):
                await send(message)
            elif not answering.cancel_called:
                await send({"type": "http.response.body"})
                # An event stream would otherwise go on until its job ends.
                if message.get("more_body"):
                    answering.cancel()

        with anyio.CancelScope() as answering:
            await self._app({**scope, "method": "GET"} if head else scope, receive, send_completed)

    def _allowed(self, path: str) -> str:
        methods = {method for pattern, methods in self._routes if pattern.match(path) for method in methods}
        return ", ".join(sorted(methods | {"HEAD"} if "GET" in methods else methods))
