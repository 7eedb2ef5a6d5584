"""Serving under a path prefix, behind a proxy. The routes see and name paths without the prefix."""

import re
from urllib.parse import unquote, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ccttp_store.settings import PATH_PREFIX, Settings

KEY = "ccttp.prefix"


class Prefix:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._configured = urlsplit(settings.public_url or "").path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        forwarded = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
        prefix = self._configured or (forwarded if re.fullmatch(PATH_PREFIX, forwarded) else "")
        # Some proxies pass the prefix on, and so does a direct caller who follows a Location.
        path, own = scope["path"], unquote(self._configured)
        if path.startswith(f"{own}/"):
            path = path.removeprefix(own)

        async def send_prefixed(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if "location" in headers:
                    # The redirect from a trailing slash names a host, which may be known only to the proxy.
                    location = urlsplit(headers["location"])._replace(scheme="", netloc="")
                    headers["location"] = prefix + location.geturl()
            await send(message)

        await self._app({**scope, "path": path, KEY: prefix}, receive, send_prefixed)
