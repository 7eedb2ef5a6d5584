import dataclasses
import io
import math
from pathlib import Path

import pytest

import ccttp
from ccttp_cli.plot import draw
from tests.cli.street import PLAN, SITES
from tests.solver.rounds import corner_shops


def solved(instance, **spec):
    spec = ccttp.RunSpec(algorithm={"name": "s5"}, max_iterations=1, seed=1, **spec)
    result = ccttp.solve(instance, spec)
    return result, draw(instance, spec, result)


def test_the_picture_shows_the_results_own_figures():
    instance = ccttp.generate(30)
    result, figure = solved(instance, scenarios={"kind": "shifted", "set": "A"})
    tour, loads, trace = figure.axes[:3]
    starts = [leg[0].tolist() for leg in tour.collections[0].get_segments()]
    assert starts == [instance.coordinates[city - 1].tolist() for city in result.tour]
    ends = [line.get_xydata()[-1].tolist() for line in loads.lines[:5]]
    assert ends == sorted([result.distance, outcome.weight] for outcome in result.scenarios)
    assert trace.lines[0].get_ydata()[-1] == result.objective


@pytest.mark.parametrize("cities", [1, 2])
def test_a_tiny_instance_with_an_odd_name_is_drawn(cities):
    picture = io.BytesIO()
    solved(dataclasses.replace(ccttp.generate(cities), name=r"$\oops{$"))[1].savefig(picture, format="png")
    assert picture.getvalue().startswith(b"\x89PNG")


def test_solve_writes_the_format_that_the_name_asks_for(invoke):
    invoke("solve example --time-limit 0.05 --plot tour.svg")
    assert "<svg" in Path("tour.svg").read_text()


def test_a_round_is_drawn_undistorted_with_its_names_and_the_sites_it_passes_over():
    degrees = [[60, 10], [60, 10.2], [60.1, 10.2], [60.1, 10]]
    names = ("Depot", r"$\oops{$", "Kirk", "Moor")
    instance = corner_shops(coordinates=degrees, edge_weight_type="HAVERSINE", city_names=names)
    spec = ccttp.RunSpec(visit="packed", excluded_items=[3, 4])
    figure = draw(instance, spec, ccttp.solve(instance, spec))
    figure.savefig(io.BytesIO(), format="png")
    tour, stops = figure.axes[:2]
    lengths = [math.dist(*leg) for leg in tour.collections[0].get_segments()]
    assert lengths == pytest.approx([11.12, 11.12], abs=0.01)
    assert [text.get_text() for text in tour.texts] == ["Depot", f"1 {names[1]}"]
    assert len(tour.lines[0].get_xydata()) == 2
    assert [text.get_text() for text in stops.texts][7::6] == ["Depot", names[1], "Depot"]


def test_a_fleet_has_a_colour_for_each_vehicle_and_a_bar_for_each_trip():
    instance = ccttp.parse_instance(SITES + "Yew,0,9,1,1\n", capacity=5, max_speed=20, rent=6, places=["Tip"])
    vehicles = [{"name": r"$\oops{$", "max_trips": 2, "unload_at": "Tip"}, {"capacity": 8}]
    spec = ccttp.RunSpec(vehicles=vehicles, serve_all=True)
    tours = [
        tour | {"vehicle": name} for tour, name in zip(PLAN["tours"], (r"$\oops{$", "vehicle 1"), strict=True)
    ]
    evaluation = ccttp.evaluate(instance, ccttp.Solution(tours=tours), spec)
    run = solved(ccttp.generate(2))[0]
    figure = draw(
        instance, spec, ccttp.Result(**dict(evaluation), statistics=run.statistics, trace=run.trace)
    )
    figure.savefig(io.BytesIO(), format="png")
    tour, stops, loads = figure.axes[:3]
    trips = [line for line in tour.lines if line.get_linestyle() != "None"]
    assert [line.get_xdata().tolist() for line in trips] == [[0, 10, 30], [30, 20, 30, 0], [0, -10, 0]]
    assert trips[0].get_color() == trips[1].get_color() != trips[2].get_color()
    legend = [text.get_text() for text in tour.get_legend().get_texts()]
    assert legend[1:] == ["vehicle 1", "required, not served", "start", "place to unload"]
    assert [bar.get_height() for bar in loads.patches] == [4, 4, 4]
    assert [line[0, 1] for line in loads.collections[0].get_segments()] == [5, 5, 8]
    assert "00:30" in [text.get_text() for text in stops.texts]
    assert "1 required item is not served" in figure.get_suptitle()
