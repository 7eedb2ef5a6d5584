"""The way into the library for the service and the commands."""

import pkgutil
import subprocess
import sys

import ccttp
import ccttp.hosting
from ccttp.hosting.solutions import TourFigures


def imported_by(*modules):
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_the_library_does_not_import_it():
    assert "ccttp.hosting" not in imported_by("ccttp")


def test_only_its_reports_import_scipy_and_nothing_imports_numba():
    names = [each.name for each in pkgutil.iter_modules(ccttp.hosting.__path__, "ccttp.hosting.")]
    names.remove("ccttp.hosting.reports")
    assert not {"numba", "scipy"} & imported_by(*names)
    assert "numba" not in imported_by("ccttp.hosting.reports")


def test_the_commands_import_none_of_the_library_until_one_runs():
    assert "ccttp" not in imported_by("ccttp_cli.main")


def street():
    """Six cities on a line, 10 apart, with an item in each of cities 2 to 4."""
    return ccttp.Instance(
        coordinates=[[10 * city, 0] for city in range(6)],
        profits=[9, 9, 9],
        weights=[1, 2, 4],
        item_cities=[2, 3, 4],
        capacity=7,
        rent=0,
    )


def figures_of(solution, **settings):
    instance, spec = street(), ccttp.ProblemSpec(**settings)
    return TourFigures(instance, spec, ccttp.evaluate(instance, ccttp.Solution(**solution), spec))


def test_a_problem_without_a_fleet_has_the_figures_of_one_tour():
    figures = figures_of({"tour": [1, 4, 2], "items": [1, 3]}, visit="packed")
    [tour] = figures.tours
    assert (tour.name, tour.capacity, tour.cities.tolist()) == (None, 7, [0, 3, 1, 0])
    assert tour.actions == ["start", "serve", "serve", "end"]
    assert tour.expected_loads.tolist() == tour.loads(0).tolist() == [0, 4, 5, 5]
    assert (tour.travelled.tolist(), figures.unvisited.tolist()) == ([0, 30, 50, 60], [2, 4, 5])


def test_a_fleets_figures_follow_the_rows_of_its_route():
    vehicles = [
        {"name": "van", "capacity": 3, "max_trips": 2, "unload_at": 5},
        {"name": "cart", "returns": False},
    ]
    tours = [
        {"vehicle": "van", "trips": [{"stops": [2], "items": [1]}, {"stops": [3], "items": [2]}]},
        {"vehicle": "cart", "trips": [{"stops": [4], "items": [3]}]},
    ]
    figures = figures_of({"tours": tours}, vehicles=vehicles)
    van, cart = figures.tours
    assert [
        (tour.name, city + 1, trip, action)
        for tour in figures.tours
        for city, trip, action in zip(tour.cities, tour.trips, tour.actions, strict=True)
    ] == [(stop.vehicle, stop.city, stop.trip, stop.action) for stop in figures.stops()]
    assert (van.capacity, van.loads(0).tolist(), cart.loads(0).tolist()) == (3, [0, 1, 0, 2, 0, 0], [0, 4])
    assert van.travelled.tolist() == [0, 10, 40, 60, 80, 120]
    assert van.load_changes(2).tolist() == [0, 1, 2, 3, 4, 5]
    assert (figures.unvisited.tolist(), figures.unloading_places.tolist()) == ([5], [0, 4])


def test_a_fleet_that_stays_at_home_has_no_tours():
    figures = figures_of({"tours": []}, vehicles=[{}])
    assert (figures.tours, figures.scenarios(5), len(figures.unvisited)) == ([], [0], 6)
