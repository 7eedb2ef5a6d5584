"""Refusing a query that would be misread. A misspelt filter must not widen what a script deletes."""

from difflib import get_close_matches
from typing import Any

from fastapi import Request

from ccttp import InputError


async def check_query(request: Request) -> None:
    """Refuses unknown, repeated and empty parameters. Names that begin with `_` pass: they defeat caches."""
    route = request.scope["route"]
    if not route.path.startswith("/v1/"):
        return
    operation = request.app.openapi()["paths"][route.path_format][request.method.lower()]
    known = {
        each["name"]: each["schema"] for each in operation.get("parameters", ()) if each["in"] == "query"
    }
    for name in request.query_params:
        if name.startswith("_"):
            continue
        if name not in known:
            raise InputError(
                f"unknown parameter; {_advice(name, [each for each in known if each != '_'])}", field=name
            )
        values = request.query_params.getlist(name)
        if len(values) > 1 and not _is_list(known[name]):
            raise InputError("is given more than once", field=name)
        # FastAPI might take an empty value for none, and a shell writes one for a variable that is unset.
        if "" in values:
            raise InputError("is empty", field=name)


def _advice(name: str, known: list[str]) -> str:
    if nearest := get_close_matches(name.lower(), known, n=1, cutoff=0.5):
        return f"did you mean `{nearest[0]}`?"
    return f"this route takes {', '.join(f'`{each}`' for each in known) or 'none'}"


def _is_list(schema: dict[str, Any]) -> bool:
    return any(option.get("type") == "array" for option in schema.get("anyOf", [schema]))
