import datetime
import math

import pytest

from ccttp import InputError, parse_instance, parse_scenarios
from tests.solver.formats.samples import ROUND
from tests.solver.formats.workbooks import xlsx

DAY = """site,x,y,value,weight,stop time,opens,closes
Yard,0,0,,,,06:00,18:00
Mill,3,0,80,450,10min,7:30 am,11:00
Kirk,3,4,40,390,0:15,9,
Tip,0,4,,,,,16:30
"""
WINDOWS = [[6, 18], [7.5, 11], [9, math.inf], [0, 16.5]]
BARE = "site,x,y\nMill,3,0\nDepot,0,0\nTip,0,4\nKirk,3,4\n"


def read(text, **options):
    return parse_instance(text, **ROUND, **options)


@pytest.mark.parametrize(
    "headings", ["stop time,opens,closes", "Service time,Earliest,Latest", "dwell_time,open from,open until"]
)
def test_times_are_hours_and_a_row_with_no_goods_is_only_a_place(headings):
    day = read(DAY.replace("stop time,opens,closes", headings))
    assert day.service_times.tolist() == [0, 1 / 6, 0.25, 0]
    assert day.time_windows.tolist() == WINDOWS
    assert (day.item_names, day.warnings) == (("Mill", "Kirk"), ())


@pytest.mark.parametrize("heading", ["stop time (min)", "service_minutes", "Stop [min]"])
def test_a_heading_may_give_the_unit(heading):
    day = read(f"site,x,y,value,{heading}\nYard,0,0,,\nMill,3,0,80,30\nKirk,3,4,40,1h\n")
    assert (day.service_times.tolist(), day.warnings) == ([0, 0.5, 1], ())


def test_one_column_may_hold_both_ends():
    day = read("site,x,y,value,opening hours\nYard,0,0,,\nMill,3,0,80,8:00-17:30\nKirk,3,4,40,9am to 1pm\n")
    assert day.time_windows.tolist() == [[0, math.inf], [8, 17.5], [9, 13]]


def test_records_may_hold_times_and_durations():
    mill = {"stop time": datetime.timedelta(minutes=6), "closes": datetime.time(9, 30)}
    rows = [
        {"site": "Yard", "x": 0, "y": 0, "value": 0},
        {"site": "Mill", "x": 1, "y": 0, "value": 5, **mill},
    ]
    assert (read(rows).service_times[1], read(rows).time_windows[1, 1]) == (0.1, 9.5)


def test_a_workbooks_clock_runs_on_after_midnight():
    # These texts are what its time cells unpack to.
    rows = [["Yard", 0, 0, 0, "06:00:00", "1900-01-01"], ["Mill", 3, 0, 8, "22:00:00", "1900-01-01 02:00:00"]]
    night = read(xlsx(sites=[["site", "x", "y", "value", "opens", "closes"], *rows]))
    assert night.time_windows.tolist() == [[6, 24], [22, 26]]


def test_a_synonym_over_something_else_is_left_out():
    text = "site,x,y,value,open,due date\nYard,0,0,0,yes,\nMill,3,0,80,no,2024-05-01\n"
    assert not read(text).has_times


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("10min", "10", "line 3, the stop time of 'Mill', '10', was read as 10 hours"),
        ("11:00", "1100", "closing time of 'Mill', '1100', .* with a colon"),
        ("7:30 am", "7.30", "opening time of 'Mill', .* with a colon"),
    ],
)
def test_an_unlikely_bare_number_gets_a_warning(old, new, message):
    with pytest.raises(InputError, match=message):
        raise InputError(*read(DAY.replace(old, new)).warnings)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("11:00", "06:15", "line 3: in column 8, 'Mill' closes at 06:15, before it opens at 07:30"),
        ("0:15", "soon", "line 4: in column 6, the stop time of 'Kirk': 'soon' is no time"),
        ("0:15", "-1", "line 4: .* 'Kirk': a time cannot be negative"),
        ("stop time", "stop time (min)", "line 4: .* could be hours and minutes, or minutes and seconds"),
        ("Tip,", "Mill,3,0,5,5,20min,,\nTip,", "line 5: .* stop time of 'Mill' differs"),
        ("opens", "closes", "`closes` could be here or in column 7"),
    ],
)
def test_a_fault_names_the_site_and_the_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read(DAY.replace(old, new))


def test_values_may_be_absent_only_if_all_are_served():
    with pytest.raises(InputError, match="serve_all"):
        read(BARE)
    bare = read(BARE, serve_all=True)
    assert (bare.city_names[0], bare.profits.tolist(), bare.weights_known) == ("Depot", [0, 0, 0], False)


@pytest.mark.parametrize("places", ["tip", ["Tip", "Depot"], [3], ["3"]])
def test_a_place_needs_no_column_in_the_history(places):
    bare = read(BARE, serve_all=True, places=places)
    assert (bare.item_names, bare.item_cities.tolist(), bare.warnings) == (("Mill", "Kirk"), [2, 4], ())
    assert parse_scenarios("day,Kirk,Mill\nMon,4,5\nTue,6,7\n", bare).weights == [[5, 4], [7, 6]]


def test_an_unknown_place_is_refused():
    with pytest.raises(InputError, match=r"places: there is no site 'Tipp' \(is it 'Tip'"):
        read(BARE, serve_all=True, places="Tipp")


def test_a_site_that_may_be_passed_over_by_mistake_is_named():
    assert "nothing to take: 'Tip'" in read(DAY, serve_all=True).warnings[0]
    assert read(DAY, serve_all=True, places="Tip").warnings == ()
    assert "nothing to take: 'Tip'" in read("site,x,y,value\nYard,0,0,\nTip,0,4,\nMill,3,0,8\n").warnings[0]


def test_a_place_with_only_a_name_is_no_footer():
    sites = "site,value,weight\nYard,0,0\nMill,80,450\nTip,,\n"
    distances = "from,Yard,Mill,Tip\nYard,0,1,2\nMill,1,0,3\nTip,2,3,0\n"
    assert read(sites, distances=distances, places="Tip").city_names == ("Yard", "Mill", "Tip")
