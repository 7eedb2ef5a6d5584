"""A run, as an algorithm sees it."""

from typing import TYPE_CHECKING

import numpy as np

from ccttp.model.arrays import Floats
from ccttp.model.constraints import feasible_objective
from ccttp.model.instance import Instance
from ccttp.model.objectives import ObjectiveName
from ccttp.model.solution import Solution
from ccttp.model.spec import Visit
from ccttp.search.state import Ended, RunState

if TYPE_CHECKING:
    from ccttp.search.short_tours import ShortTours

# How long after its run has ended a search may still make offers.
_GRACE_S = 1.0


class Run:
    """What `Algorithm.search` is given. Cities and items are numbered from 1; item j is column j − 1."""

    def __init__(self, state: RunState) -> None:
        self._state = state
        self._tours: ShortTours | None = None
        self._ended_s: float | None = None

    @property
    def instance(self) -> Instance:
        """The instance. Its `required_items` and `excluded_items` include those of the spec."""
        return self._state.problem.instance

    @property
    def weights(self) -> Floats:
        """The weights [scenario, item] that the objective is taken over, read-only.

        Under `nominal` there is one row, of the mean weights. Only `offer` can tell what is feasible.
        """
        return _read_only(self._state.problem.scored_table.weights)

    @property
    def probabilities(self) -> Floats:
        """The probability of each row of `weights`, read-only."""
        return _read_only(self._state.problem.scored_table.probabilities)

    @property
    def alpha(self) -> float:
        return self._state.problem.alpha

    @property
    def objective(self) -> ObjectiveName:
        return self._state.problem.objective.name

    @property
    def visit(self) -> Visit:
        """The spec's `visit`. Under `packed`, `offer` drops from a tour the cities where nothing is taken."""
        return self._state.problem.visit

    @property
    def rng(self) -> np.random.Generator:
        """A generator seeded by the run's seed. A search that draws from nothing else can be repeated."""
        return self._state.rng

    @property
    def warm_start(self) -> Solution | None:
        """A feasible solution to start from. The result is no worse, whether the search uses it or not."""
        plan = self._state.warm_start
        return plan.solution(self.instance.item_cities) if plan else None

    @property
    def fraction_used(self) -> float:
        """The share used, from 0 to 1, of `max_iterations` if that is set, and otherwise of the time."""
        state, limit = self._state, self._state.budget.max_iterations
        return min(state.iterations / limit if limit else state.elapsed_s / state.search_time_s, 1.0)

    def goes_on(self) -> bool:
        """False once a limit is reached or the run is stopped. Call it every few milliseconds."""
        return self._state.goes_on()

    def offer(self, solution: Solution) -> float | None:
        """Score a solution, and keep it if it is the best. Returns its objective, or None if infeasible.

        An offer counts as one iteration and one evaluation. Raises InputError for an invalid solution. If a
        search still makes offers a second after its run has ended, this call unwinds it with an exception.
        """
        if not isinstance(solution, Solution):
            raise TypeError(f"offer takes a ccttp.Solution, not {type(solution).__name__}")
        state = self._state
        plan = state.problem.plan(solution, "offer", trims=True)
        objective = feasible_objective(state.problem, plan)
        state.count(iterations=1, evaluations=1)
        if objective is not None:
            state.offer(plan, objective)
        if not state.goes_on():
            self._ended_s = self._ended_s or state.elapsed_s
            if state.elapsed_s > self._ended_s + _GRACE_S:
                raise Ended
        return objective

    def short_tour(self) -> list[int]:
        """A new tour by chained Lin-Kernighan, in a random direction, as the paper's algorithms make it."""
        if self._tours is None:
            with self._state.budget.paused():
                from ccttp.search.short_tours import ShortTours, load_tour_kernels

                load_tour_kernels()
            self._tours = ShortTours(self._state)
        return (self._tours.make()[:-1] + 1).tolist()  # type: ignore[no-any-return]


def state_of(run: Run) -> RunState:
    """The state behind a run, for the built-in algorithms, which score solutions in compiled code."""
    return run._state


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view
