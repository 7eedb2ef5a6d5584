"""A result as a picture: the tour, its stops, the loads along it, and the convergence."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from ccttp import Instance, ProblemSpec, Result
from ccttp.hosting.solutions import Stop, TourFigures
from ccttp_cli.report import rounded_down

FITS, OVERFLOWS, INK, FAINT = "#2a78b5", "#d1492e", "#222222", "#c4c4c4"
MAX_SCENARIOS = 100
# The longest tour whose stops are listed and labelled, if they have names.
MAX_STOPS = 70


def draw(instance: Instance, spec: ProblemSpec, result: Result) -> Figure:
    figures = TourFigures(instance, spec, result)
    stops = list(figures.stops()) if instance.city_names and len(result.tour) <= MAX_STOPS else []
    left, widths = (["tour", "stops"], [7, 4, 3.5]) if stops else (["tour"], [5, 4])
    figure = Figure(figsize=(15 if stops else 12, 7 if stops else 6.5), dpi=150, layout="constrained")
    axes = figure.subplot_mosaic([[*left, "loads"], [*left, "trace"]], width_ratios=widths)
    figure.suptitle(
        f"{instance.name}: objective {result.objective:,.2f}, "
        f"fits with probability {rounded_down(result.feasible_probability, 4)}",
        parse_math=False,
    )
    _draw_tour(axes["tour"], instance, figures)
    _draw_loads(axes["loads"], instance, figures, result)
    _draw_trace(axes["trace"], result)
    for name in ("loads", "trace"):
        axes[name].spines[["top", "right"]].set_visible(False)
    if stops:
        _list_stops(axes["stops"], stops, spec.alpha)
        _label_stops(axes["tour"], stops, figures)
    return figure


def _draw_tour(axes: Axes, instance: Instance, figures: TourFigures) -> None:
    stops = np.vstack([figures.points, figures.points[:1]])
    scale = min(1.0, 20 / np.sqrt(instance.city_count))
    legs = LineCollection(
        list(np.stack([stops[:-1], stops[1:]], axis=1)),
        array=figures.expected_loads,
        norm=Normalize(0, instance.capacity),
        cmap="viridis",
        linewidths=max(2 * scale, 0.4),
    )
    axes.add_collection(legs)
    if len(others := figures.unvisited_points):
        axes.plot(*others.T, "o", color=FAINT, markersize=4 * scale, markeredgewidth=0, label="not visited")
    taking = figures.points[figures.taken > 0]
    axes.plot(*taking.T, "o", color=INK, markersize=4 * scale, markeredgewidth=0, label="items taken")
    axes.plot(*stops[0], "s", color=OVERFLOWS, markersize=8, label="start")
    axes.set(title="Tour", ylabel="km north and east of the centre" if instance.geographic else "")
    axes.margins(0.1 if instance.city_names else 0.05)
    axes.set_aspect("equal", adjustable="datalim")
    axes.figure.colorbar(legs, ax=axes, label="expected load", shrink=0.6, aspect=40)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=3, frameon=False)


def _label_stops(axes: Axes, stops: list[Stop], figures: TourFigures) -> None:
    """Label each stop at a free corner, off the tour if possible. With no room for a name, use a number."""
    axes.get_figure(root=True).draw_without_rendering()  # type: ignore[union-attr]
    frame, centres = axes.get_window_extent(), axes.transData.transform(figures.points)
    tour = Path(np.vstack([centres, centres[:1]]))
    taken = [Bbox([centre - 5, centre + 5]) for centre in centres]
    for stop, point in zip(stops[:-1], figures.points, strict=True):
        texts = (f"{stop.stop} {_short(stop.name)}", str(stop.stop)) if stop.stop else (_short(stop.name),)
        for text, may_cross, x, y in product(texts, (False, True), (1, -1), (1, -1)):
            label = axes.annotate(
                text,
                point,
                (4 * x, 3 * y),
                textcoords="offset points",
                ha="left" if x > 0 else "right",
                va="bottom" if y > 0 else "top",
                fontsize=7,
                parse_math=False,
                in_layout=False,
                path_effects=[withStroke(linewidth=2, foreground="white")],
            )
            box = label.get_window_extent()
            is_free = not box.count_overlaps(taken) and frame.count_contains(box.corners()) == 4
            if is_free and (may_cross or not tour.intersects_bbox(box, filled=False)):
                taken.append(box)
                break
            label.remove()


def _list_stops(axes: Axes, stops: list[Stop], alpha: float) -> None:
    rows = [("", "Stop", "Leg", "Arrival", "Load", "At most")] + [
        (
            str(each.stop),
            _short(each.name),
            *map(_figure, (each.leg, each.arrival, each.expected_load, each.quantile_load)),
        )
        for each in stops
    ]
    height = 1 / max(len(rows), 28)
    for line, row in enumerate(rows):
        for column, (x, cell) in enumerate(zip((0.04, 0.07, 0.54, 0.68, 0.83, 1), row, strict=True)):
            style = {"ha": "left" if column == 1 else "right", "weight": "normal" if line else "bold"}
            size = min(8, 360 * height)
            axes.text(
                x, 1 - line * height, cell, style, va="top", fontsize=size, parse_math=False, in_layout=False
            )
    axes.set(title=f"Stops. The load stays within\n“At most” with probability {alpha:g}")
    axes.set_axis_off()


def _short(name: str) -> str:
    return name if len(name) <= 22 else f"{name[:21]}…"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 or not value else f"{value:.2f}"


def _draw_loads(axes: Axes, instance: Instance, figures: TourFigures, result: Result) -> None:
    count, shown, lines = len(result.scenarios), figures.scenarios(MAX_SCENARIOS), {}
    for scenario in shown:
        label, colour = ("fits", FITS) if result.scenarios[scenario].fits else ("overflows", OVERFLOWS)
        loads = np.append(0, figures.loads(scenario)[:-1])
        [lines[label]] = axes.step(
            figures.travelled, loads, color=colour, linewidth=1, alpha=0.9 if count < 10 else 0.4
        )
    lines["capacity"] = axes.axhline(instance.capacity, color=INK, linestyle="--", linewidth=1)
    which = "each scenario" if len(shown) == count else f"{len(shown)} of {count} scenarios"
    axes.set(title=f"Load in {which}", xlabel="distance travelled", ylabel="load")
    axes.legend(list(lines.values()), list(lines), loc="center left", frameon=False)


def _draw_trace(axes: Axes, result: Result) -> None:
    # The first point is the empty packing on an arbitrary tour, so poor that it would flatten the rest.
    points = result.trace[1:] or result.trace
    times = [point.time_s for point in points] + [result.statistics.runtime_s]
    axes.step(times, [point.objective for point in points] + [result.objective], where="post", color=FITS)
    axes.set(title="Best objective", xlabel="seconds", ylabel="objective", xscale="log")
