"""Limits on a request's body, applied as it arrives and before anything parses it."""

import re
from itertools import accumulate

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ccttp_store.settings import Settings

ESCAPE = re.compile(rb"\\.", re.DOTALL)
STRING = re.compile(rb'"[^"]*"')
NOT_MARKS = bytes(set(range(256)) - set(b'"[]{}'))
# Lists, objects and strings take dozens of times their text's size in memory. Only scenarios need many.
SPARE_CONTAINERS = 50_000


class BodyLimits:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        is_json = headers.get("content-type", "").partition(";")[0].strip().lower().endswith("json")
        chunks, size = [], 0

        # What this raises reaches the route that is reading, and is answered like its own errors.
        async def receive_within_limits() -> Message:
            nonlocal size
            check_size(int(headers.get("content-length", 0)), self._settings)
            message = await receive()
            size += len(message.get("body", b""))
            check_size(size, self._settings)
            if is_json and message["type"] == "http.request":
                chunks.append(message.get("body", b""))
                if not message.get("more_body"):
                    check_json(b"".join(chunks), self._settings)
                    chunks.clear()
            return message

        await self._app(scope, receive_within_limits, send)


def check_size(size: int, settings: Settings) -> None:
    if size > (limit := settings.max_upload_bytes):
        raise HTTPException(413, f"the request is over the limit of {limit:,} bytes (CCTTP_MAX_UPLOAD_BYTES)")


def check_json(text: bytes, settings: Settings) -> None:
    """Refuses JSON that would be too deep or too large once parsed. Its syntax is left to the parser."""
    most = settings.max_scenarios + SPARE_CONTAINERS
    if text.count(b"\\") > most or len(marks := ESCAPE.sub(b"", text).translate(None, NOT_MARKS)) > 2 * most:
        raise HTTPException(
            413, f"the JSON holds over {most:,} lists, objects or strings (CCTTP_MAX_SCENARIOS raises this)"
        )
    depths = accumulate(1 if mark in b"[{" else -1 for mark in STRING.sub(b"", marks))
    if max(depths, default=0) > (limit := settings.max_json_depth):
        raise HTTPException(413, f"the JSON is nested over {limit} deep (CCTTP_MAX_JSON_DEPTH)")
