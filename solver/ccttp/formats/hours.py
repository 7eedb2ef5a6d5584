"""Durations and clock times as people write them, in hours."""

import re

from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_VALUE

HOUR, MINUTE, SECOND = 3600, 60, 1
SECONDS_IN = {
    spelling: seconds
    for seconds, spellings in {
        24 * HOUR: "d day days",
        HOUR: "h hr hrs hour hours std stunde stunden uhr heure heures hora horas uur ч",
        MINUTE: "m min mins minute minutes minuten minutos mn мин",
        SECOND: "s sec secs second seconds sek sekunden сек",
    }.items()
    for spelling in spellings.split()
}

_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_BARE = re.compile(rf"\+?{_NUMBER}(?:e[+-]?\d+)?")
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d_]*)\.?,? ?")
# Workbooks and data frames write a duration of a day or more as `1 day, 2:00:00`.
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|uhr))?")
_HALF_DAY = re.compile(r"(0?[1-9]|1[0-2])(?:[:.]([0-5]\d)(?::([0-5]\d))?)? ?([ap])\.? ?m\.?")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2},\d{3}(?!\d)")


def hours_of(text: str) -> float:
    """The hours in a duration such as `8h`, `1h30` or `0:10`, or from midnight to a time such as `7:30 pm`.

    A bare number is hours. Raises InputError for anything else.
    """
    return hours_in(text, HOUR)


def hours_in(text: str, unit: int) -> float:
    """Like `hours_of`, where a bare number counts units of `unit` seconds."""
    plain = " ".join(text.casefold().split())
    if _AMBIGUOUS.match(plain):
        raise InputError(f"the comma in {excerpt(text)} could separate thousands; write a point, or no mark")
    if _BARE.fullmatch(plain):
        hours = _number(plain) / (HOUR / unit)
    elif (seconds := _clock(plain, unit)) is not None or (seconds := _parts(plain)) is not None:
        hours = seconds / HOUR
    else:
        raise InputError(f"{excerpt(text)} is no time; write one such as 8h, 10min, 1h30 or 07:30")
    if hours > MAX_VALUE:
        raise InputError(f"{excerpt(text)} is more than {MAX_VALUE:g} hours")
    return hours


def _clock(text: str, unit: int) -> float | None:
    """The seconds in a time with colons, or with am or pm."""
    if found := _HALF_DAY.fullmatch(text):
        hour = int(found[1]) % 12 + 12 * (found[4] == "p")
        return hour * HOUR + _number(found[2]) * MINUTE + _number(found[3])
    if not (found := _CLOCK.fullmatch(text)):
        return None
    if unit < HOUR and found[4] is None:
        raise InputError(f"{excerpt(text)} could be hours and minutes, or minutes and seconds; write h:mm:ss")
    days, hours, minutes, seconds = map(_number, found.groups())
    return (24 * days + hours) * HOUR + minutes * MINUTE + seconds


def _parts(text: str) -> float | None:
    """The seconds in numbers with ever smaller units. In `1h30`, the last has the unit after the hour."""
    total, position, larger = 0.0, 0, None
    while found := _PART.match(text, position):
        is_sixtieths = larger in (HOUR, MINUTE) and re.fullmatch(r"[0-5]?\d", text[position:])
        unit = larger // 60 if larger and is_sixtieths else SECONDS_IN.get(found[2])
        if unit is None or (larger and unit >= larger):
            return None
        total, position, larger = total + _number(found[1]) * unit, found.end(), unit
    return total if 0 < position == len(text) else None


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
