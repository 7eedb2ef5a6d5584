"""Short tours by chained Lin-Kernighan."""

import numpy as np

from ccttp.compiling.randomness import new_stream
from ccttp.model.arrays import Floats, Ints
from ccttp.model.distances import Metric
from ccttp.tours.construction import greedy_tour
from ccttp.tours.kernels.chained import chained_lin_kernighan
from ccttp.tours.kernels.geometry import geometry_of
from ccttp.tours.kernels.lin_kernighan import new_chain, path_of
from ccttp.tours.neighbours import Checkpoint, candidates_of

_NEIGHBOURS, _PER_QUADRANT = 7, 1


class TourBuilder:
    """Makes any number of tours through the same cities."""

    def __init__(self, coordinates: Floats, metric: Metric, checkpoint: Checkpoint) -> None:
        self.geometry = geometry_of(coordinates, metric)
        self.candidates = candidates_of(coordinates, metric, _NEIGHBOURS, _PER_QUADRANT, checkpoint)
        self._checkpoint = checkpoint

    def greedy(self, rng: np.random.Generator, noise: float = 0.1) -> Ints:
        return greedy_tour(self.geometry.points[:-1], noise, rng, self._checkpoint)

    def start(self, tour: Ints, rng: np.random.Generator) -> "ChainedLinKernighan":
        return ChainedLinKernighan(self, tour, rng)


class ChainedLinKernighan:
    """Chained Lin-Kernighan on one tour, a slice at a time. `tour` is valid after every slice."""

    def __init__(self, builder: TourBuilder, tour: Ints, rng: np.random.Generator) -> None:
        self.tour = tour.copy()
        self.kicks = 0
        self._builder = builder
        self._path = path_of(tour)
        self._stream = new_stream(rng)
        self._chain = new_chain(len(tour))
        self._chain.queue[:] = rng.permutation(tour)
        self._chain.is_queued[:] = True
        self._chain.counters.queued = len(tour)

    def advance(self, kicks: int) -> bool:
        """One slice towards a local optimum after `kicks` kicks in all. Returns whether more is to do."""
        geometry, candidates = self._builder.geometry, self._builder.candidates
        self.kicks += chained_lin_kernighan(
            geometry, candidates, self._path, self.tour, self._chain, self._stream, kicks - self.kicks
        )
        return self.kicks < kicks or bool(self._chain.counters.queued)
