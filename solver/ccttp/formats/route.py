"""A route as CSV for a spreadsheet, as GPX 1.1 for a navigator, and as GeoJSON (RFC 7946) for a map."""

import itertools
import json
import math
from collections.abc import Callable
from typing import Literal, NamedTuple
from xml.etree import ElementTree

from ccttp.formats.csv_text import csv_text
from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError
from ccttp.model.reports.route import Route, Stop

RouteFormat = Literal["csv", "gpx", "geojson"]
_FIGURES = ("leg", "arrival", "expected_load", "quantile_load")
_OF_A_FLEET = ("vehicle", "trip", "action", "wait", "departure")
# With a comma, a space or a dash between them, a spreadsheet would take two items for a number or a date.
_AND = " + "


def format_route(route: Route, kind: RouteFormat = "csv") -> str:
    """The route as a file's text, to be saved as UTF-8. GPX and GeoJSON need latitudes and longitudes.

    In the CSV, ` + ` stands between items, and the column `interpolated` appears only if a load was
    interpolated. CSV that is not all ASCII begins with a byte order mark, for Excel. GPX holds a named point
    for each stop. GeoJSON holds the tour as a line, and a point for each stop with its figures.

    A fleet's CSV adds the columns vehicle, trip, action, wait and departure. Its GPX has a route, and its
    GeoJSON a line, for each vehicle.
    """
    check_format(kind, all(stop.latitude is not None for stop in route.stops[:1]))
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
    places = ("latitude", "longitude", "x", "y")
    axes = [key for stop in route.stops[:1] for key in places if getattr(stop, key) is not None]
    # Only a fleet can have no stops, when all its vehicles stay at home.
    fleet = _OF_A_FLEET if not route.stops or route.stops[0].vehicle is not None else ()
    flags = ["interpolated"] if any(stop.interpolated for stop in route.stops) else []
    rows = [
        [
            stop.stop,
            stop.name,
            *(getattr(stop, key) for key in axes),
            _AND.join(stop.take),
            *(_cell(getattr(stop, key)) for key in _FIGURES),
            *(int(stop.interpolated) for _ in flags),
            stop.city,
            _AND.join(map(str, stop.items)),
            *(_cell(getattr(stop, key)) for key in fleet),
        ]
        for stop in route.stops
    ]
    text = csv_text([["stop", "name", *axes, "take", *_FIGURES, *flags, "city", "items", *fleet], *rows])
    # Without a byte order mark, Excel reads the file in the local code page.
    return text if text.isascii() else f"\ufeff{text}"


def _cell(value: object) -> object:
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _tours(route: Route) -> list[tuple[str | None, list[Stop]]]:
    """Each vehicle's name and stops. Without a fleet there is one tour, with no name."""
    return [(name, list(stops)) for name, stops in itertools.groupby(route.stops, lambda stop: stop.vehicle)]


def _as_gpx(route: Route) -> str:
    root = ElementTree.Element(
        "gpx", version="1.1", creator="ccttp", xmlns="http://www.topografix.com/GPX/1/1"
    )
    for vehicle, stops in _tours(route):
        path = ElementTree.SubElement(root, "rte")
        ElementTree.SubElement(path, "name").text = route.name if vehicle is None else vehicle
        path.extend(map(_gpx_point, stops))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _gpx_point(stop: Stop) -> ElementTree.Element:
    # GPX allows no exponent, and no longitude of +180.
    longitude, latitude = (f"{angle:.7f}" for angle in _position(stop))
    point = ElementTree.Element("rtept", lat=latitude, lon=longitude)
    task = f"Take {_AND.join(stop.take)}" if stop.take else "Unload" * (stop.action == "unload")
    texts = {"name": stop.name, "cmt": stop.trip and f"Trip {stop.trip}", "desc": task, "type": stop.action}
    for tag, text in texts.items():
        if text:
            ElementTree.SubElement(point, tag).text = text
    return point


def _as_geojson(route: Route) -> str:
    features = []
    for vehicle, stops in _tours(route):
        lines = _cut_at_date_line([_position(stop) for stop in stops])
        kind, coordinates = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
        own = {} if vehicle is None else {"vehicle": vehicle, "trips": stops[-1].trip}
        features.append(_feature(kind, coordinates, route.model_dump(exclude={"stops"}) | own))
    features += [
        _feature("Point", _position(stop), stop.model_dump(exclude={"latitude", "longitude", "x", "y"}))
        for stop in route.stops
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"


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


class _Format(NamedTuple):
    title: str
    write: Callable[[Route], str]
    media_type: str


ROUTE_FORMATS: dict[str, _Format] = {
    "csv": _Format("CSV", _as_csv, "text/csv"),
    "gpx": _Format("GPX", _as_gpx, "application/gpx+xml"),
    "geojson": _Format("GeoJSON", _as_geojson, "application/geo+json"),
}
