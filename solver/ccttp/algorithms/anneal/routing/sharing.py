"""Several threads anneal one plan: each takes the tours of one region, and the regions keep changing."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.kernels.cooling import Cooling
from ccttp.algorithms.anneal.routing.kernels.data import RoutingProblem
from ccttp.algorithms.anneal.routing.kernels.metropolis import STOP
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.scripts import tours_of
from ccttp.algorithms.anneal.routing.search import Found, RoutingSearch, Share
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.model.arrays import Flags, Ints


class Team(NamedTuple):
    pool: Executor
    threads: int


class SharedSearch:
    """It stands in for one `RoutingSearch`."""

    def __init__(
        self,
        model: RoutingModel,
        problem: RoutingProblem,
        script: Ints,
        packed: Flags,
        rng: np.random.Generator,
        team: Team,
    ) -> None:
        self._model, self._problem, self._rng, self._team = model, problem, rng, team
        self._best, self._earlier_saves = Found(script, packed, -np.inf, len(packed) + len(script)), 0
        self._divide(script, packed)

    @property
    def saves(self) -> int:
        return self._earlier_saves + sum(part.saves for part in self._parts)

    def advance(self, cooling: Cooling, unit: float) -> int:
        if self._work_left <= 0:
            self._best, self._earlier_saves = self.best(), self.saves
            present = _joined([part.present() for part in self._parts])
            self._divide(present.script, present.packed)
        self._work_left -= cooling.work
        others = [self._team.pool.submit(part.advance, cooling, unit) for part in self._parts[1:]]
        return self._parts[0].advance(cooling, unit) + sum(future.result() for future in others)

    def best(self) -> Found:
        """The regions share nothing, so their best plans make one plan."""
        joined = _joined([part.best() for part in self._parts])
        return max(self._best, joined, key=lambda found: (-found.missing, found.value))

    def _divide(self, script: Ints, packed: Flags) -> None:
        """Cut the map into strips, in a random direction, whose tours have about as many stops."""
        model, rng, threads, tours = self._model, self._rng, self._team.threads, tours_of(script)
        positions = model.points @ rng.normal(size=2)
        stops = [tour[tour[:, 0] == STOP, 1] for tour in tours]
        sizes = np.array([len(each) for each in stops], dtype=np.int64)
        visited = np.concatenate([np.empty(0, np.int32), *stops])
        centres = np.bincount(np.repeat(np.arange(len(tours)), sizes), positions[visited], len(tours)) / sizes
        cuts = np.quantile(np.repeat(centres, sizes) if tours else positions, np.arange(1, threads) / threads)
        owners, site_owners = np.searchsorted(cuts, centres), np.searchsorted(cuts, positions)
        site_owners[visited] = np.repeat(owners, sizes)

        vehicles = np.zeros((threads, len(model.counts)), dtype=np.int64)
        np.add.at(vehicles, (owners, np.array([tour[0, 1] for tour in tours], dtype=np.int64)), 1)
        vehicles += (model.counts - vehicles.sum(axis=0) + rng.permutation(threads)[:, np.newaxis]) // threads
        self._parts = []
        for thread in range(threads):
            own = np.concatenate([script[:0], *(tours[index] for index in np.flatnonzero(owners == thread))])
            share = Share(model.is_open & (site_owners == thread), vehicles[thread])
            self._parts.append(RoutingSearch(model, self._problem, own, packed, rng, share))
        self._work_left = ROUTING.shared_work * (len(visited) + 500)


def _joined(parts: list[Found]) -> Found:
    scripts, packings, values, missing = zip(*parts, strict=True)
    return Found(np.concatenate(scripts), np.any(packings, axis=0), sum(values), sum(missing))
