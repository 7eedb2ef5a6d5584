"""The stop times and opening hours in a sheet of sites."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ccttp.formats.hours import HOUR, hours_in
from ccttp.formats.sheets.sheet import Sheet
from ccttp.formats.sheets.times import hours_at, time_unit_in
from ccttp.formats.sheets.vocabulary import NO, YES, Words
from ccttp.formats.sites.options import Role
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats
from ccttp.model.errors import InputError

_OWN: dict[Role, Words] = {
    "stop_time": Words("stop_time"),
    "opens": Words("opens"),
    "closes": Words("closes"),
}
_SYNONYMS: dict[Role, Words] = {
    "stop_time": Words(
        "stop_times stop_duration service_time service_times servicetime service_duration dwell_time dwell "
        "time_on_site time_at_site time_at_stop time_per_stop visit_duration handling_time standzeit "
        "servicezeit haltezeit temps_de_service tiempo_de_servicio"
    ),
    "opens": Words(
        "opens_at open_from opening_time open_time opening open earliest_start earliest_arrival earliest "
        "earliest_time ready_time time_window_start window_start tw_start tw_early not_before offnet "
        "geoffnet_ab ouverture apertura"
    ),
    "closes": Words(
        "closes_at open_until open_to closing_time close_time closing close latest_start latest_arrival "
        "latest_time latest due_time due_date deadline time_window_end window_end tw_end tw_late not_after "
        "schliesst geoffnet_bis fermeture cierre"
    ),
}
# These head a stop time only together with a unit, as in `service (min)`.
_WITH_A_UNIT = Words("stop service duration")
_BOTH = Words("opening_hours opening_times open_hours time_window window offnungszeit* zeitfenster horaires")
_DASH = re.compile(r"[-–—]|\bto\b|\bbis\b")
_NOUNS: dict[Role, str] = {"stop_time": "stop time", "opens": "opening time", "closes": "closing time"}
_LONGEST_STOP, _LATEST_HOUR = 3, 48


def time_roles(heading: str, texts: Sequence[str]) -> list[Role]:
    """The times that a column holds. Under any heading but the role's own name, most cells must be times."""
    if roles := [role for role, kind in _OWN.items() if kind.make_up(heading)]:
        return roles
    cells = [text for text in texts if any(map(str.isalnum, text))]
    if _BOTH.make_up(heading) and any(_DASH.search(text) for text in cells):
        return ["opens", "closes"]
    roles = [role for role, kind in _SYNONYMS.items() if kind.make_up(heading)]
    if _WITH_A_UNIT.make_up(heading) and time_unit_in(heading):
        roles = ["stop_time"]
    if not roles or (roles != ["stop_time"] and all(map((YES | NO).make_up, cells))):
        return []
    return roles if 2 * sum(map(_is_time, cells)) > len(cells) else []


def _is_time(text: str) -> bool:
    with suppress(InputError):
        return hours_in(text, HOUR) >= 0
    return False


class SiteTimes:
    """Reads the times of the cities. `cities` and `names` have the city and the site's name of each row."""

    def __init__(
        self,
        sheet: Sheet,
        rows: list[int],
        found: Mapping[Role, int],
        headings: list[str],
        cities: list[int],
        names: list[str],
    ) -> None:
        self._sheet, self._found, self._headings = sheet, found, headings
        self._rows = list(zip(rows, cities, names, strict=True))
        self._city_count = max(cities)
        self.warnings: list[str] = []

    def fields(self) -> dict[str, Any]:
        """The instance's `service_times` and `time_windows`, with NaN for what the sheet leaves blank."""
        if not set(_NOUNS) & set(self._found):
            return {}
        stops, opens, closes = map(self._hours, _NOUNS)
        for row, city, name in self._rows:
            if closes[city - 1] < opens[city - 1] and self._sheet.filled[row, self._found["closes"]]:
                reason = (
                    f"closes at {_clock(closes[city - 1])}, before it opens at {_clock(opens[city - 1])}; "
                    "after midnight, count on from 24:00"
                )
                raise self._sheet.error_at(row, self._found["closes"], f"{_site(name)} {reason}")
        return {"service_times": stops, "time_windows": np.column_stack([opens, closes])}

    def _hours(self, role: Role) -> Floats:
        hours = np.full(self._city_count, np.nan)
        if role not in self._found:
            return hours
        sheet, column, doubts = self._sheet, self._found[role], []
        unit = time_unit_in(self._headings[column])
        for row, city, name in self._rows:
            what = f"the {_NOUNS[role]} of {_site(name)}"
            try:
                time = self._cell(row, role, unit)
            except InputError as error:
                raise sheet.error_at(row, column, f"{what}: {error.reason}") from None
            if time is None:
                continue
            if not np.isnan(hours[city - 1]) and hours[city - 1] != time:
                raise sheet.error_at(row, column, f"{what} differs from that in an earlier row; give it once")
            hours[city - 1] = time
            if advice := _doubt(role, sheet.text(row, column), time, unit):
                text, place = excerpt(sheet.text(row, column)), sheet.row_place(row)
                doubts.append(f"In {place}, {what}, {text}, was read as {time:g} hours. {advice}")
        self.warnings += doubts[:1]
        return hours

    def _cell(self, row: int, role: Role, unit: int | None) -> float | None:
        sheet, column = self._sheet, self._found[role]
        if self._found.get("opens") != self._found.get("closes") or role == "stop_time":
            return hours_at(sheet, row, column, unit)
        if not (sheet.worded[row, column] or sheet.numeric[row, column]):
            return None
        if len(ends := _DASH.split(text := sheet.text(row, column))) != 2:
            raise InputError(f"{excerpt(text)} is not one span of time, such as 08:00-17:00")
        return hours_in(ends[role == "closes"], unit or HOUR)


def _doubt(role: Role, text: str, hours: float, unit: int | None) -> str:
    """Advice, if a time that names no unit was probably meant in another way."""
    if any(map(str.isalpha, text)) or unit == HOUR or (unit and ":" not in text):
        return ""
    if role == "stop_time":
        advice = "For minutes, write 10min or 0:10, or head the column 'stop time (min)'."
        return advice * (hours > _LONGEST_STOP)
    is_odd = hours > _LATEST_HOUR or round(hours % 1, 6) in (0.15, 0.3, 0.45) or 0 < hours < 1
    return "For a time of day, write it with a colon, as in 07:30." * (is_odd and ":" not in text)


def _site(name: str) -> str:
    return excerpt(name) if name else "this site"


def _clock(hours: float) -> str:
    return "{:02.0f}:{:02.0f}".format(*divmod(round(60 * hours), 60))
