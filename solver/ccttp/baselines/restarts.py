"""S5 and C5: a new tour and PackIterative, again and again."""

from typing import NamedTuple

import numpy as np

from ccttp.arrays import Flags, Floats
from ccttp.baselines.hauling import haul_of, report, thief_of, tours
from ccttp.kernels.baselines.flips import bit_flip
from ccttp.kernels.baselines.haul import OBJECTIVE, Haul, Thief, reload
from ccttp.kernels.baselines.insertion import insert
from ccttp.kernels.baselines.pack import pack
from ccttp.kernels.geometry import Geometry, geometry_of
from ccttp.run import Run

# PackIterative ends when its three values are this close.
_CONVERGED = 0.1
# Stands in for a profit, a weight or a distance of 0 in a score.
_TINY = 1e-100


class PackSettings(NamedTuple):
    tau: int
    exponent: float
    exponent_step: float
    rounds: int


def restart(run: Run, settings: PackSettings, refines: bool) -> None:
    """S5, or C5 if it `refines`."""
    problem, instance = run.problem, run.problem.instance
    thief = thief_of(problem)
    geometry = geometry_of(instance.coordinates, instance.metric)
    # The plain mean, whatever the probabilities: that is what gives the paper's values.
    log_ratios = np.log(thief.profits + _TINY) - np.log(problem.weights.mean(axis=0) + _TINY)
    for tour in tours(run):
        haul = haul_of(problem, thief, tour)
        pack_iterative(run, thief, haul, log_ratios, settings)
        if refines:
            refine(run, geometry, thief, haul)
        run.count(iterations=1)
        run.checkpoint()


def pack_iterative(run: Run, thief: Thief, haul: Haul, log_ratios: Floats, settings: PackSettings) -> None:
    """Leave in the haul the best packing of a search over Pack's exponent."""
    to_travel = haul.legs[::-1].cumsum()[::-1]
    log_distances = np.log(to_travel + _TINY)[haul.positions[thief.item_cities]]
    tried: dict[float, tuple[float, Flags]] = {}

    def value_of(exponent: float) -> float:
        if exponent not in tried:
            # Scores as logarithms: (p/w)^e overflows for a large exponent.
            _pack(run, thief, haul, exponent * log_ratios - log_distances, settings.tau)
            tried[exponent] = (float(haul.figures[OBJECTIVE]), haul.packed.copy())
        return tried[exponent][0]

    centre, step = settings.exponent, settings.exponent_step
    for _ in range(settings.rounds):
        exponents = (centre, centre - step, centre + step)
        values = [value_of(exponent) for exponent in exponents]
        centre, step = exponents[int(np.argmax(values))], step / 2
        if max(values) - min(values) <= _CONVERGED:
            break
    haul.packed[:] = tried[centre][1]
    reload(thief, haul)


def _pack(run: Run, thief: Thief, haul: Haul, scores: Floats, tau: int) -> None:
    order = np.argsort(-scores).astype(np.int32)
    haul.packed[:] = False
    reload(thief, haul)
    start, batch = 0, max(len(order) // tau, 1)
    while True:
        start, batch = pack(thief, haul, order, start, batch)
        report(run, haul)
        run.checkpoint()
        if start == len(order):
            return


def refine(run: Run, geometry: Geometry, thief: Thief, haul: Haul) -> None:
    """One BitFlip pass and one Insertion pass, each from the tour's end to its start."""
    order = np.argsort(-haul.positions[thief.item_cities], kind="stable").astype(np.int32)
    start = 0
    while start < len(order):
        start = bit_flip(thief, haul, order, start)
        report(run, haul)
        run.checkpoint()
    origin, changes = len(haul.tour) - 3, np.zeros(len(haul.tour))
    while origin > 0:
        origin = insert(geometry, thief, haul, origin, changes)
        report(run, haul)
        run.checkpoint()
