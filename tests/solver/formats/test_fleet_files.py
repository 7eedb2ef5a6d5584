"""A fleet's instance, solution and route, written and read back."""

import csv
import io
import json
import math
from xml.etree import ElementTree

import pytest

import ccttp
from ccttp.hosting.storage import canonical_file, parse_canonical_file
from tests.solver.public_data import public
from tests.solver.rounds import corner_shops

NAME = '=van, "é" 1,234'
DAY = {
    "service_times": [0, 1 / 6, 0.5, 0],
    "time_windows": [[0, math.inf], [4, 9.25], [0, math.inf], [0, 99]],
    "vehicles": [
        ccttp.Vehicle(name=NAME, max_trips=2, unload_time=1),
        ccttp.Vehicle(start="Depot", returns=False),
    ],
}
GLOBE = {"edge_weight_type": "HAVERSINE", "coordinates": [[53, -1], [53.01, -1], [53.01, -1.01], [53, -1.01]]}
TRIPS = [{"stops": [2], "items": [1, 2], "unload_at": 1}, {"stops": [3], "items": [3], "unload_at": 1}]
SOLUTION = ccttp.Solution(
    tours=[
        {"vehicle": NAME, "trips": TRIPS},
        {"vehicle": "vehicle 1", "trips": [{"stops": [4], "items": [4]}]},
    ]
)
AT_HOME = ccttp.Solution(tours=[])
THOP = """PROBLEM NAME: line
DIMENSION: 4
NUMBER OF ITEMS: 2
CAPACITY OF KNAPSACK: 10
MAX TIME: 12
MIN SPEED: 0.5
MAX SPEED: 1
EDGE_WEIGHT_TYPE: CEIL_2D
NODE_COORD_SECTION (INDEX, X, Y):
1 0 0
2 3 0
3 3 4
4 6 0
ITEMS SECTION (INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER):
1 30 10 2
2 70 10 3
"""


def written(kind, solution=SOLUTION, **changes):
    return ccttp.format_route(ccttp.route(corner_shops(**DAY, **changes), solution), kind)


def facts(instance):
    times = instance.service_times.tolist(), instance.time_windows.tolist()
    return *times, list(instance.vehicles), instance.edge_weight_type


def test_times_vehicles_and_rounding_survive_storage():
    day = corner_shops(**DAY, edge_weight_type="DIMACS_2D")
    its_id, data = canonical_file(day)
    for read in (parse_canonical_file(data), ccttp.parse_instance(data)):
        assert (facts(read), canonical_file(read)[0]) == ((*DAY.values(), "DIMACS_2D"), its_id)


def test_times_that_say_nothing_leave_the_id_as_it_is():
    idle = corner_shops(service_times=[0] * 4, time_windows=[[0, math.inf]] * 4)
    assert canonical_file(idle) == canonical_file(corner_shops())


@pytest.mark.parametrize("never", ["null", "Infinity"])
def test_json_has_the_same_keys(never):
    keys = {"capacity": 9, "rent": 1, "coordinates": [[0, 0]] * 4, "profits": [1], "item_cities": [2]}
    keys |= DAY | {"vehicles": [each.model_dump() for each in DAY["vehicles"]]}
    assert facts(ccttp.parse_instance(json.dumps(keys).replace("Infinity", never))) == (
        *DAY.values(),
        "CEIL_2D",
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4\t9.25", "14\t9.25", r"line 30: city 2 \(Mill\) closes at 9.25, before it opens at 14"),
        ("4\t0\t99\n", "", "line 31: the TIME_WINDOW_SECTION ends with no row for city 4"),
        ('"max_trips": 2', '"trips": 2', "line 11: in this vehicle, trips: unknown key"),
        ('"max_trips": 2', "trips", "line 11: a vehicle is a JSON object"),
        ("MIN SPEED", "MAX TIME: 5\nMIN SPEED", "line 6: with a VEHICLE_SECTION"),
    ],
)
def test_a_fault_in_the_new_sections_is_named_with_its_line(old, new, message):
    with pytest.raises(ccttp.InputError, match=message):
        ccttp.parse_instance(ccttp.format_instance(corner_shops(**DAY)).replace(old, new))


@pytest.mark.parametrize(
    ("text", "outcome"), [("[2]\n[1]", (30, True)), ("[3]\n[2]", (70, False)), ("[]\n[]", (0, True))]
)
def test_a_thief_goes_from_the_first_city_to_the_last_in_time(text, outcome):
    thop = ccttp.parse_instance(THOP)
    assert (thop.vehicles, thop.rent, thop.warnings) == ((ccttp.Vehicle(end=4, max_duration=12),), 0, ())
    evaluation = ccttp.evaluate(thop, ccttp.parse_solution(text, thop))
    assert (evaluation.objective, evaluation.feasible) == outcome


def test_published_thief_orienteering_solutions_have_their_values():
    for row in csv.DictReader(public("thop/solutions/values.csv").read_text().splitlines()):
        thop = ccttp.read_instance(public(f"thop/{row['instance']}.thop"))
        evaluation = ccttp.evaluate(thop, ccttp.read_solution(public(f"thop/solutions/{row['file']}"), thop))
        assert (evaluation.feasible, evaluation.objective) == (True, float(row["value"]))


@pytest.mark.parametrize("solution", [SOLUTION, AT_HOME])
def test_a_solution_reads_back_from_its_file_its_result_and_its_route(solution):
    result = ccttp.evaluate(corner_shops(**DAY), solution).model_dump_json()
    for text in (ccttp.format_solution(solution), result, written("csv", solution)):
        # The vehicles may be the spec's, so the instance need not have them.
        assert ccttp.parse_solution(text) == ccttp.parse_solution(text, corner_shops()) == solution


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"tours": [{"vehicle": "a", "trips": [{"stops": [2]}]}]}', r"tours\[0\].trips\[0\].items"),
        ('{"tours": [{"vehicle": "a", "trips": [{"stops": [9], "items": []}]}]}', "there is no city 9"),
        ('{"tours": [], "tour": [1, 2]}', "differ from `tours`"),
        ("city,items,vehicle,action\n2,1,van,visit", "line 2: the column `action` must hold"),
    ],
)
def test_a_faulty_solution_is_refused(text, message):
    with pytest.raises(ccttp.InputError, match=message):
        ccttp.parse_solution(text, corner_shops())


def test_the_csv_adds_a_fleets_columns_after_the_others():
    headings, *rows = csv.reader(io.StringIO(written("csv", min_speed=2).lstrip("\ufeff")))
    assert headings[-7:] == ["city", "items", "vehicle", "trip", "action", "wait", "departure"]
    assert rows[1][-5:] == [f"'{NAME}", "1", "serve", "2.5", "4.16666666667"]
    assert [row[-3] for row in rows] == ["start", "serve", "unload", "serve", "unload", "start", "serve"]


def test_gpx_and_geojson_have_a_line_for_each_vehicle():
    paths = ElementTree.fromstring(written("gpx", **GLOBE).encode()).findall("{*}rte")
    assert [(each.findtext("{*}name"), len(each.findall("{*}rtept"))) for each in paths] == [
        (NAME, 5),
        ("vehicle 1", 2),
    ]
    assert [each.text for each in paths[0].findall("{*}rtept")[4]] == ["Depot", "Trip 2", "Unload", "unload"]
    features = json.loads(written("geojson", **GLOBE))["features"]
    assert [
        (each["properties"]["vehicle"], len(each["geometry"]["coordinates"])) for each in features[:2]
    ] == [(NAME, 5), ("vehicle 1", 2)]
    assert [each["properties"]["trip"] for each in features[2:]] == [1, 1, 1, 2, 2, 1, 1]


def test_a_fleet_that_stays_at_home_has_empty_maps():
    assert json.loads(written("geojson", AT_HOME, **GLOBE))["features"] == []
    assert len(ElementTree.fromstring(written("gpx", AT_HOME, **GLOBE).encode())) == 0
