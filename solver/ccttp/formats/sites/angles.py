"""Latitudes and longitudes as people write them: -1.52, 1.52° W, or 1°31'12"W."""

import re

from ccttp.formats.sheets.vocabulary import LATITUDE, LONGITUDE, folded

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+-]?) ?(?P<degrees>{_NUMBER}) ?[°º]? ?(?:(?P<minutes>{_NUMBER}) ?['′\u2019] ?)?"
    rf"(?:(?P<seconds>{_NUMBER}) ?(?:[\"″\u201d]|'') ?)?(?P<after>[NSEW]?)"
)
# A latitude and a longitude in one cell, as copied from a web map.
_PAIR = re.compile(r"\(?(-?\d{1,3}\.\d+) ?[,; ] ?(-?\d{1,3}\.\d+)\)?")
# Well-known text has the longitude first, and may add a height.
_POINT = re.compile(
    r"(?i)(?:SRID=4326;)?POINT ?Z? ?\( ?(-?\d{1,3}(?:\.\d+)?) (-?\d{1,3}(?:\.\d+)?)(?: [-.\d]+)? ?\)"
)


def pair_in(text: str, heading: str = "") -> tuple[float, float] | None:
    """The latitude and the longitude in one cell, whose heading may say which comes first."""
    if found := _POINT.fullmatch(text) or _PAIR.fullmatch(text):
        first, second = map(float, found.groups())
        return (second, first) if is_longitude_first(text, heading) else (first, second)
    return None


def is_longitude_first(text: str, heading: str) -> bool | None:
    """None if neither the cell nor its heading says."""
    if _POINT.fullmatch(text):
        return True
    named = [word for word in folded(heading).split() if (LATITUDE | LONGITUDE).occur_in(word)]
    return LONGITUDE.occur_in(named[0]) if named else None


def sign_in(heading: str, axis: int) -> int:
    """−1 if a heading such as `Long (W)` says that its degrees count southwards, or for axis 1 westwards."""
    said = set(folded(heading).split())
    ways = [{"n", "north"}, {"s", "south"}] if axis == 0 else [{"e", "east"}, {"w", "west"}]
    return -1 if said & ways[1] and not said & ways[0] else 1


def degrees_of(text: str) -> float | None:
    found = _ANGLE.fullmatch(text.upper())
    if found is None or (found["before"] and found["after"]):
        return None
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if max(minutes, seconds) >= 60 or (found["minutes"] and not re.search("[°º ]", text)):
        return None
    sign = -1 if found["before"] + found["after"] in ("S", "W", "-") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)
