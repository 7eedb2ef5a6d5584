"""The matrices in the JSON answers of OSRM, openrouteservice, Valhalla, GraphHopper and Google."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ccttp.formats.sheets.vocabulary import UNITS
from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError

_LISTS = {"durations", "times", "distances"}
# GraphHopper and OSRM always answer in metres, and openrouteservice does unless it was asked otherwise.
_METRES = "m"


class Answer(NamedTuple):
    """Each matrix has a row for each origin, with None where there is no route. It is empty if absent."""

    lengths: list[list[Any]]
    unit: str  # of the lengths
    seconds: list[list[Any]]


def answer_in(content: Any) -> Answer | None:
    """The answer in parsed JSON, or None if it is no routing tool's."""
    try:
        answer = _answer_in(content)
    except (KeyError, TypeError, AttributeError, ValueError, IndexError):
        raise InputError("this looks like a routing tool's matrix, but it is incomplete") from None
    if answer and not (answer.lengths or answer.seconds):
        raise InputError("the routing tool's answer has neither distances nor times")
    return answer


def _answer_in(content: Any) -> Answer | None:
    if isinstance(content, list) and content and isinstance(content[0], Mapping):
        is_google = any({"originIndex", "destinationIndex"} & set(each) for each in content[:3])
        return _of_google_routes(content) if is_google else None
    if not isinstance(content, Mapping):
        return None
    if "sources_to_targets" in content:
        pairs, unit = content["sources_to_targets"], _unit(content.get("units", "km"))
        if isinstance(pairs, Mapping):
            return Answer(pairs.get("distances", []), unit, pairs.get("durations", []))
        return Answer(_picked(pairs, "distance"), unit, _picked(pairs, "time"))
    if "origin_addresses" in content:
        rows = [row["elements"] for row in content["rows"]]
        lengths, seconds = (_picked(_picked(rows, key), "value") for key in ("distance", "duration"))
        return Answer(lengths, _METRES, seconds)
    if any(_is_matrix(content.get(key)) for key in _LISTS):
        unit = _unit(content.get("metadata", {}).get("query", {}).get("units", _METRES))
        return Answer(
            content.get("distances") or [], unit, content.get("durations") or content.get("times") or []
        )
    return None


def _of_google_routes(elements: list[Any]) -> Answer:
    """The Routes API lists its pairs in any order, and leaves out each number that is 0."""
    count = round(len(elements) ** 0.5)
    pairs = {(each.get("originIndex", 0), each.get("destinationIndex", 0)): each for each in elements}
    if not len(pairs) == len(elements) == count**2:
        raise ValueError
    rows = [[pairs[origin, destination] for destination in range(count)] for origin in range(count)]
    for key, zero in (("distanceMeters", 0), ("duration", "0s")):
        if any(key in each for each in elements):
            rows = [[{key: zero} | each if _has_route(each) else {} for each in row] for row in rows]
    seconds = [[each and float(each.removesuffix("s")) for each in row] for row in _picked(rows, "duration")]
    return Answer(_picked(rows, "distanceMeters"), _METRES, seconds)


def _has_route(element: Mapping[str, Any]) -> bool:
    is_filled = "distanceMeters" in element or "duration" in element
    return element.get("condition") == "ROUTE_EXISTS" or ("condition" not in element and is_filled)


def _picked(rows: list[list[Any]], key: str) -> list[list[Any]]:
    picked = [[(each or {}).get(key) for each in row] for row in rows]
    return picked if any(each is not None for row in picked for each in row) else []


def _is_matrix(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list)


def _unit(name: str) -> str:
    if (unit := UNITS.get(name)) not in ("km", "m", "mi"):
        raise InputError(f"the routing tool's unit {excerpt(name)} is not known")
    return unit
