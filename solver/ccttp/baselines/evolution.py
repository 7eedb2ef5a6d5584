"""The (1+1) EA."""

import numpy as np

from ccttp.baselines.hauling import haul_of, report, thief_of, tours
from ccttp.kernels.baselines.flips import breed
from ccttp.kernels.baselines.haul import reload
from ccttp.kernels.randomness import new_stream
from ccttp.run import Run


def evolve(run: Run, mean_flips: float) -> None:
    """Breed packings on one tour. A warm start is the first parent."""
    thief = thief_of(run.problem)
    haul = haul_of(run.problem, thief, next(tours(run)), run.warm_start.packed if run.warm_start else None)
    items = len(haul.packed)
    rate = min(mean_flips / max(items, 1), 1.0)
    stream, flipped = new_stream(run.rng), np.zeros(items, dtype=np.int32)
    report(run, haul)
    while run.goes_on():
        run.count(iterations=breed(thief, haul, rate, stream, flipped, run.iterations_left))
        reload(thief, haul)
        report(run, haul)
