"""A result as a picture: the tour, its stops, the loads along it, and the convergence."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ccttp import Instance, ProblemSpec, Result
from ccttp.hosting.solutions import Stop, TourFigures, VehicleFigures
from ccttp_cli.fleet_plot import draw_fleet
from ccttp_cli.plot_parts import (
    FAINT,
    FITS,
    INK,
    MAX_SCENARIOS,
    OVERFLOWS,
    cell,
    frame_map,
    label_points,
    new_figure,
    short,
    write_rows,
)
from ccttp_cli.wording import rounded_down

# The longest tour whose stops are listed and labelled, if they have names.
MAX_STOPS = 70


def draw(instance: Instance, spec: ProblemSpec, result: Result) -> Figure:
    figures = TourFigures(instance, spec, result)
    if figures.is_fleet:
        return draw_fleet(instance, figures, result, spec.alpha)
    stops = list(figures.stops()) if instance.city_names and len(result.tour) <= MAX_STOPS else []
    title = (
        f"{instance.name}: objective {result.objective:,.2f}, "
        f"fits with probability {rounded_down(result.feasible_probability, 4)}"
    )
    figure, axes = new_figure(title, result, lists_stops=bool(stops))
    _draw_tour(axes["tour"], instance, figures)
    _draw_loads(axes["loads"], instance, figures, result)
    if stops:
        _list_stops(axes["stops"], stops, spec.alpha)
        _label_stops(axes["tour"], stops, figures.tours[0])
    return figure


def _draw_tour(axes: Axes, instance: Instance, figures: TourFigures) -> None:
    [tour] = figures.tours
    stops = tour.points
    scale = min(1.0, 20 / np.sqrt(instance.city_count))
    legs = LineCollection(
        list(np.stack([stops[:-1], stops[1:]], axis=1)),
        array=tour.expected_loads[:-1],
        norm=Normalize(0, instance.capacity),
        cmap="viridis",
        linewidths=max(2 * scale, 0.4),
    )
    axes.add_collection(legs)
    if len(others := figures.unvisited_points):
        axes.plot(*others.T, "o", color=FAINT, markersize=4 * scale, markeredgewidth=0, label="not visited")
    taking = stops[tour.taken > 0]
    axes.plot(*taking.T, "o", color=INK, markersize=4 * scale, markeredgewidth=0, label="items taken")
    axes.plot(*stops[0], "s", color=OVERFLOWS, markersize=8, label="start")
    frame_map(axes, instance, "Tour")
    axes.figure.colorbar(legs, ax=axes, label="expected load", shrink=0.6, aspect=40)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=3, frameon=False)


def _label_stops(axes: Axes, stops: list[Stop], tour: VehicleFigures) -> None:
    """A stop whose name has no room gets just its number."""
    texts = [[f"{stop.stop} {short(stop.name)}", str(stop.stop)] for stop in stops[1:-1]]
    label_points(axes, tour.points[:-1], [[short(stops[0].name)], *texts], [tour.points])


def _list_stops(axes: Axes, stops: list[Stop], alpha: float) -> None:
    rows = [("", "Stop", "Leg", "Arrival", "Load", "At most")] + [
        (
            str(each.stop),
            short(each.name),
            *map(cell, (each.leg, each.arrival, each.expected_load, each.quantile_load)),
        )
        for each in stops
    ]
    write_rows(axes, rows, alpha, {0: "black"})


def _draw_loads(axes: Axes, instance: Instance, figures: TourFigures, result: Result) -> None:
    [tour] = figures.tours
    count, shown, lines = len(result.scenarios), figures.scenarios(MAX_SCENARIOS), {}
    for scenario in shown:
        label, colour = ("fits", FITS) if result.scenarios[scenario].fits else ("overflows", OVERFLOWS)
        loads = np.append(0, tour.loads(scenario)[:-1])
        [lines[label]] = axes.step(
            tour.travelled, loads, color=colour, linewidth=1, alpha=0.9 if count < 10 else 0.4
        )
    lines["capacity"] = axes.axhline(instance.capacity, color=INK, linestyle="--", linewidth=1)
    which = "each scenario" if len(shown) == count else f"{len(shown)} of {count} scenarios"
    axes.set(title=f"Load in {which}", xlabel="distance travelled", ylabel="load")
    axes.legend(list(lines.values()), list(lines), loc="center left", frameon=False)
