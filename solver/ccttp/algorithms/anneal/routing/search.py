"""One thread's compiled state, from a script to the best plan that it has met."""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.kernels.cooling import Best, Cooling
from ccttp.algorithms.anneal.routing.kernels.data import (
    OFF,
    Figures,
    Node,
    Price,
    RoutingProblem,
    State,
    Times,
    TourState,
    TripState,
)
from ccttp.algorithms.anneal.routing.kernels.metropolis import Counters, Saved, Search, Step, anneal_routing
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.scripts import linked_script
from ccttp.algorithms.kernels.margin import Moments
from ccttp.compiling.lanes import WIDTH
from ccttp.compiling.randomness import new_stream
from ccttp.compiling.records import Rows
from ccttp.model.arrays import Flags, Ints, Longs


class Share(NamedTuple):
    """The part of a problem that a search may change."""

    is_open: Flags  # [city]
    vehicles: Longs  # [kind]


class Found(NamedTuple):
    script: Ints
    packed: Flags
    value: float  # −∞ if the plan is not feasible
    missing: int


class RoutingSearch:
    def __init__(
        self,
        model: RoutingModel,
        problem: RoutingProblem,
        script: Ints,
        packed: Flags,
        rng: np.random.Generator,
        share: Share | None = None,
    ) -> None:
        self._model, self.problem = model, problem
        is_open, vehicles = share or (model.is_open, model.counts)
        sites, tours, trips, blocks = len(is_open), model.tour_count, model.trip_count + 1, len(model.lanes)
        nodes, items = sites + 2 * tours + trips, model.items.nothing + 1
        missing = (
            model.items.cities.array["must_visit"][:-1][is_open].sum()
            + model.items.is_required[is_open[model.items.sites]].sum()
        )
        self.state = state = State(
            nodes=Rows(Node, nodes),
            times=Rows(Times, nodes),
            trips=Rows(TripState, trips),
            loads=Rows(Moments, trips),
            totals=np.zeros((trips * blocks, WIDTH)),
            tours=Rows(TourState, tours),
            packed=np.zeros(items, dtype=np.bool_),
            spare=vehicles.copy(),
            is_open=is_open,
            load_price=Price(),
            time_price=Price(),
            figures=Figures(missing=missing, stamp=1),
            noted_nodes=np.zeros(nodes, dtype=np.int32),
            kept_nodes=Rows(Node, nodes),
            noted_trips=np.zeros(trips, dtype=np.int32),
            kept_trips=Rows(TripState, trips),
            kept_loads=Rows(Moments, trips),
            kept_totals=np.zeros((trips * blocks, WIDTH)),
            noted_tours=np.zeros(tours, dtype=np.int32),
            kept_tours=Rows(TourState, tours),
            noted_items=np.zeros(items, dtype=np.int32),
            kept_packed=np.full(items, -1, dtype=np.int32),
            stream=new_stream(rng),
            pool=np.zeros(sites, dtype=np.int32),
            keys=np.zeros(sites),
            candidates=np.zeros(2 * nodes + 2 * problem.neighbours.shape[1] + 2 * trips, dtype=np.int32),
            rooms=np.zeros(trips, dtype=np.int64),
            admissions=np.zeros(trips, dtype=np.int64),
            net_profits=np.zeros(items),
        )
        state.nodes.array["trip"] = state.trips.array["tour"] = OFF
        state.nodes.array["city"][:sites] = np.arange(sites)
        saved = Rows(Saved, nodes)
        saved.array["city"] = OFF
        self.search = Search(
            Rows(Step, script),
            np.append(packed[model.items.real], False),
            Counters(steps=len(script)),
            Best(value=-np.inf),
            saved,
            state.packed.copy(),
            np.zeros(nodes, dtype=np.int32),
        )

    def advance(self, cooling: Cooling, unit: float) -> int:
        return anneal_routing(self.problem, self.state, self.search, cooling, unit)

    @property
    def saves(self) -> int:
        """How often the best plan has changed."""
        return self.search.progress.saves

    def best(self) -> Found:
        search, saved = self.search, self.search.saved.array
        script = linked_script(self._model, saved["next"], saved["city"])
        return Found(script, self._packing(search.saved_packed), search.best.value, search.progress.missing)

    def present(self) -> Found:
        state, nodes, tours = self.state, self.state.nodes.array, self.state.tours.array
        cities, sites = nodes["city"].copy(), len(state.is_open)
        cities[sites : sites + 2 * len(tours) : 2] = np.where(tours["trips"], tours["kind"], OFF)
        script = linked_script(self._model, nodes["next"], cities)
        return Found(script, self._packing(state.packed), state.figures.value, state.figures.missing)

    def _packing(self, flags: Flags) -> Flags:
        real, packed = self._model.items.real, np.zeros(self._model.run.problem.instance.item_count, np.bool_)
        packed[real] = flags[: len(real)]
        return packed
