"""A route as CSV for a spreadsheet, as GPX 1.1 for a navigator, and as GeoJSON (RFC 7946) for a map."""

import csv
import io
import json
import math
import re
from collections.abc import Callable
from typing import Literal, NamedTuple
from xml.etree import ElementTree

from ccttp.formats.csv_text import csv_text
from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError
from ccttp.model.reports.route import Route, Stop
from ccttp.model.solution import Solution

RouteFormat = Literal["csv", "gpx", "geojson"]
_FIGURES = ("leg", "arrival", "expected_load", "quantile_load")
# With a comma, a space or a dash between them, a spreadsheet would take two items for a number or a date.
_AND = " + "


def format_route(route: Route, kind: RouteFormat = "csv") -> str:
    """The route as a file's text, to be saved as UTF-8. GPX and GeoJSON need latitudes and longitudes.

    In the CSV, ` + ` stands between items, and the column `interpolated` appears only if a load was
    interpolated. CSV that is not all ASCII begins with a byte order mark, for Excel. GPX holds a named point
    for each stop. GeoJSON holds the tour as a line, and a point for each stop with its figures.
    """
    check_format(kind, route.stops[0].latitude is not None)
    return ROUTE_FORMATS[kind].write(route)


def check_format(kind: str, geographic: bool) -> None:
    if kind not in ROUTE_FORMATS:
        raise InputError(f"a route is written as one of {', '.join(ROUTE_FORMATS)}, not {excerpt(kind)}")
    if kind != "csv" and not geographic:
        raise InputError(
            f"{ROUTE_FORMATS[kind].title} needs latitudes and longitudes, and this instance has none; "
            "ask for the route as CSV"
        )


def _as_csv(route: Route) -> str:
    axes = [key for key in ("latitude", "longitude", "x", "y") if getattr(route.stops[0], key) is not None]
    flags = ["interpolated"] if any(stop.interpolated for stop in route.stops) else []
    rows = [
        [
            stop.stop,
            stop.name,
            *(getattr(stop, key) for key in axes),
            _AND.join(stop.take),
            *(float(f"{getattr(stop, key):.12g}") for key in _FIGURES),
            *(int(stop.interpolated) for _ in flags),
            stop.city,
            _AND.join(map(str, stop.items)),
        ]
        for stop in route.stops
    ]
    text = csv_text([["stop", "name", *axes, "take", *_FIGURES, *flags, "city", "items"], *rows])
    # Without a byte order mark, Excel reads the file in the local code page.
    return text if text.isascii() else f"\ufeff{text}"


def _as_gpx(route: Route) -> str:
    root = ElementTree.Element(
        "gpx", version="1.1", creator="ccttp", xmlns="http://www.topografix.com/GPX/1/1"
    )
    path = ElementTree.SubElement(root, "rte")
    ElementTree.SubElement(path, "name").text = route.name
    for stop in route.stops:
        # GPX allows no exponent, and no longitude of +180.
        longitude, latitude = (f"{angle:.7f}" for angle in _position(stop))
        point = ElementTree.SubElement(path, "rtept", lat=latitude, lon=longitude)
        ElementTree.SubElement(point, "name").text = stop.name
        if stop.take:
            ElementTree.SubElement(point, "desc").text = f"Take {_AND.join(stop.take)}"
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _as_geojson(route: Route) -> str:
    lines = _cut_at_date_line([_position(stop) for stop in route.stops])
    kind, coordinates = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
    tour = _feature(kind, coordinates, route.model_dump(exclude={"stops"}))
    points = [
        _feature("Point", _position(stop), stop.model_dump(exclude={"latitude", "longitude", "x", "y"}))
        for stop in route.stops
    ]
    return json.dumps({"type": "FeatureCollection", "features": [tour, *points]}, ensure_ascii=False) + "\n"


def _feature(kind: str, coordinates: object, properties: object) -> dict[str, object]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _position(stop: Stop) -> tuple[float, float]:
    """The longitude, from −180 to below 180, and the latitude."""
    longitude = round(stop.longitude or 0.0, 7)
    if not -180 <= longitude < 180:
        longitude = round((longitude + 180) % 360 - 180, 7)
    return longitude, round(stop.latitude or 0.0, 7)


def _cut_at_date_line(positions: list[tuple[float, float]]) -> list[list[tuple[float, float]]]:
    """The line, split wherever it crosses the date line, so that no map draws a leg right round the globe."""
    lines = [[positions[0]]]
    for x, y in positions[1:]:
        last_x, last_y = lines[-1][-1]
        if abs(x - last_x) > 180:
            edge = math.copysign(180, last_x)
            crossing = last_y + (y - last_y) * (edge - last_x) / (x + 2 * edge - last_x)
            lines[-1].append((edge, crossing))
            lines.append([(-edge, crossing)])
        lines[-1].append((x, y))
    return lines


def solution_of_route(text: str) -> Solution | None:
    """The solution in the columns `city` and `items` of a route's CSV, or None if the text is not one."""
    heading = re.search(r'(?im)^(?=.*\bitems\b)(?!\s*#).*?\bcity[" ]*([,;\t|])', text[:10_000])
    if heading is None:
        return None
    skipped = text.count("\n", 0, heading.start())
    rows = csv.reader(io.StringIO(text[heading.start() :]), delimiter=heading[1], skipinitialspace=True)
    numbers: dict[str, list[int]] = {"city": [], "items": []}
    try:
        keys = [cell.strip().lower() for cell in next(rows)]
        if not set(numbers) <= set(keys):
            return None
        for row in filter(lambda row: "".join(row).strip(), rows):
            cells = dict(zip(keys, map(str.strip, row), strict=False))
            if len(row) < len(keys) - 1 or any(map(str.strip, row[len(keys) :])):
                raise csv.Error(f"this row has {len(row)} cells, but there are {len(keys)} headings")
            for key, found in numbers.items():
                found += _whole_numbers(cells.get(key, ""), key)
    except csv.Error as error:
        raise InputError(str(error), line=skipped + rows.line_num) from None
    if not numbers["city"]:
        raise InputError("the route has no stops")
    if len(numbers["city"]) == 1 or numbers["city"][0] != numbers["city"][-1]:
        raise InputError("the route does not end where it starts; is the file cut off?")
    return Solution(tour=numbers["city"], items=sorted(numbers["items"]))


def _whole_numbers(cell: str, key: str) -> list[int]:
    parts = [cell] if key == "city" else cell.split("+") if cell else []
    found = [re.fullmatch(r"\s*([1-9][0-9]{0,17})(?:[.,]00?)?\s*", part) for part in parts]
    if not all(found):
        wanted = "the number of a city" if key == "city" else "numbers of items with + between them"
        raise csv.Error(f"the column `{key}` must hold {wanted}, not {excerpt(cell)}")
    return [int(match[1]) for match in found if match]


class _Format(NamedTuple):
    title: str
    write: Callable[[Route], str]
    media_type: str


ROUTE_FORMATS: dict[str, _Format] = {
    "csv": _Format("CSV", _as_csv, "text/csv"),
    "gpx": _Format("GPX", _as_gpx, "application/gpx+xml"),
    "geojson": _Format("GeoJSON", _as_geojson, "application/geo+json"),
}
