"""Who may use the API.

If API keys are set, a request needs one. Otherwise anyone who can reach the port may use the API, except a
web page from another site. Such a page names its site in the Origin header or, if it has pointed that name at
this machine, in the Host header.
"""

import hmac
import ipaddress
from urllib.parse import urlsplit

from fastapi import FastAPI, HTTPException
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from ccttp_api.page import files
from ccttp_api.problems import refusal
from ccttp_store.settings import Settings

# These paths hold no data, and probes and browsers have no key to send.
OPEN_PATHS = {"/", "/docs", "/openapi.json", "/healthz", "/readyz"}


def install(app: FastAPI, settings: Settings) -> None:
    app.add_middleware(_Gate, settings)
    if settings.api_keys:
        document = app.openapi()
        document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        for path in document["paths"].keys() - OPEN_PATHS:
            for operation in document["paths"][path].values():
                operation["security"] = [{"key": []}]


class _Gate:
    """Refuses a request before any of its body is read."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._keys = [key.encode() for key in settings.api_keys]
        self._names = {_name(f"//{host}") for host in settings.allowed_hosts} - {""}
        self._public = urlsplit((settings.public_url or "").lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        try:
            if scope["type"] == "http" and not self._keys:
                self._check_site(Headers(scope=scope))
            elif scope["type"] == "http" and not _is_open(scope["path"]):
                self._check_key(Headers(scope=scope))
        except HTTPException as error:
            answer = refusal(error)
        await answer(scope, receive, send)

    def _check_key(self, headers: Headers) -> None:
        scheme, _, token = headers.get("authorization", "").partition(" ")
        given = token.strip() if scheme.lower() == "bearer" else headers.get("x-api-key", "")
        if not any(hmac.compare_digest(given.encode(), key) for key in self._keys):
            detail = "this API key is not known" if given else "send an API key, as Authorization: Bearer KEY"
            raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})

    def _check_site(self, headers: Headers) -> None:
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        name = _name(f"//{host}")
        if not (name in ("localhost", self._public.hostname, *self._names) or _is_address(name)):
            raise HTTPException(
                403, f"this service is not known as {host!r}; list the name in CCTTP_ALLOWED_HOSTS if it is"
            )
        own = (f"http://{host}", f"https://{host}", f"{self._public.scheme}://{self._public.netloc}")
        # A proxy may have rewritten Host. No page can forge what its browser says in Sec-Fetch-Site.
        if origin is None or origin in own or headers.get("sec-fetch-site") == "same-origin":
            return
        if _name(origin) not in self._names:
            raise HTTPException(
                403, f"a page from {origin!r} may not use this service; behind a proxy, set CCTTP_PUBLIC_URL"
            )


def _is_open(path: str) -> bool:
    return path in OPEN_PATHS or path.startswith(files.PREFIX)


def _name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _is_address(name: str) -> bool:
    """Whether a host is an IP address, which unlike a name cannot be pointed at another machine."""
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
