import pytest

from ccttp import InputError, Vehicle
from ccttp.hosting.files import vehicles_of
from tests.solver.formats.workbooks import xlsx

SHEET = """Vehicle,How many,Payload (kg),Start time,Shift,Trips,Tip,Unload time (min),Returns,Cost per km
van,2,1200,07:00,8h,3,North tip | 4,15,yes,0.4
lorry,,3500,,7.5,,,,no,
"""
VAN = Vehicle(
    name="van",
    count=2,
    capacity=1200,
    start_time=7,
    max_duration=8,
    max_trips=3,
    unload_at=["North tip", "4"],
    unload_time=0.25,
    distance_cost=0.4,
)


def test_everyday_headings_are_read_and_a_blank_leaves_the_default():
    lorry = Vehicle(name="lorry", capacity=3500, max_duration=7.5, returns=False)
    assert vehicles_of(SHEET.encode()) == [VAN, lorry]


def test_every_key_of_the_spec_is_a_heading():
    keys = dict.fromkeys(Vehicle.model_fields, 1) | {"name": "a", "start": "b", "end": "c", "unload_at": "d"}
    text = "\n".join(",".join(map(str, row)) for row in (keys, keys.values()))
    assert vehicles_of(text.encode()) == [Vehicle(**keys | {"returns": True})]


def test_brackets_and_cells_settle_a_short_heading():
    text = b"speed (full),speed (km/h),start\n20,30,7:30"
    assert vehicles_of(text) == [Vehicle(min_speed=20, max_speed=30, start_time=7.5)]


def test_a_workbooks_sheet_of_vehicles_is_found_without_its_title_and_totals():
    fleet = [
        ["Our fleet"],
        ["name", "count", "payload", "shift"],
        ["van", 2, 900, "8h"],
        ["bike", 1],
        ["Total", 3],
    ]
    vehicles = vehicles_of(xlsx(sites=[["site", "x", "y"], ["a", 1, 2]], second=fleet))
    assert vehicles == [Vehicle(name="van", count=2, capacity=900, max_duration=8), Vehicle(name="bike")]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Trips", "Colour", "line 1: in column 6, .* cannot have the column 'Colour'"),
        ("Trips", "Capacity", "line 1: in column 6, 'Capacity' gives the capacity"),
        ("8h", "long", "line 2: in column 5, .*'long' is no time"),
        ("van,2", "van,0", "line 2: in column 2, for 'van', count"),
        ("3500", "much", "line 3: in column 3, the capacity must be a number"),
        ("no,\n", "no,\nAs of May\n", "line 4: in column 1, 'As of May' stands alone"),
        ("yes", "maybe", "line 2: in column 9, returns must be yes or no"),
    ],
)
def test_a_fault_is_named_with_its_cell(old, new, message):
    with pytest.raises(InputError, match=message):
        vehicles_of(SHEET.replace(old, new).encode())
