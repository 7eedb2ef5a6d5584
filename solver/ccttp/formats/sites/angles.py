"""Latitudes and longitudes as people write them: -1.52, 1.52° W, or 1°31'12"W."""

import re

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+-]?) ?(?P<degrees>{_NUMBER}) ?[°º]? ?(?:(?P<minutes>{_NUMBER}) ?['′\u2019] ?)?"
    rf"(?:(?P<seconds>{_NUMBER}) ?(?:[\"″\u201d]|'') ?)?(?P<after>[NSEW]?)"
)
# A latitude and a longitude in one cell, as copied from a web map.
PAIR = re.compile(r"\(?(-?\d{1,3}\.\d+) ?[,; ] ?(-?\d{1,3}\.\d+)\)?")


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
