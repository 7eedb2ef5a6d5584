"""The OpenAPI document, as it is served."""

import json
from typing import Any

from fastapi import APIRouter, FastAPI, Request
from fastapi.responses import JSONResponse

from ccttp_api import prefix

IGNORED = {"name": "_", "in": "query", "schema": {"type": "string"}, "description": "Ignored, on any route."}

router = APIRouter(include_in_schema=False)


@router.get("/openapi.json")
async def get_document(request: Request) -> JSONResponse:
    path = request.scope.get(prefix.KEY)
    return JSONResponse(request.app.openapi() | ({"servers": [{"url": path}]} if path else {}))


def suit_generators(app: FastAPI) -> None:
    """Rewrite the parts of the document that openapi-python-client 0.29 cannot handle."""
    # That generator skips a route if a field's default is an object.
    for schema in app.openapi()["components"]["schemas"].values():
        for field in schema.get("properties", {}).values():
            if _holds_object(field.get("default")):
                default = json.dumps(field.pop("default"))
                field["description"] = f"{field.get('description', '')} Default: `{default}`.".lstrip()
    # With two kinds of body and no optional parameter, it writes a module that lacks an import.
    for operations in app.openapi()["paths"].values():
        for operation in operations.values():
            two_bodies = len(operation.get("requestBody", {}).get("content", ())) > 1
            if two_bodies and all(each.get("required") for each in operation.get("parameters", ())):
                operation.setdefault("parameters", []).append(IGNORED)


def _holds_object(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(map(_holds_object, value)))
