"""Picks the engine for a problem."""

from ccttp.algorithms.anneal.common.engine import Engine
from ccttp.algorithms.anneal.exact import enumeration
from ccttp.algorithms.anneal.routing.engine import RoutingEngine
from ccttp.algorithms.anneal.thief.engine import ThiefEngine
from ccttp.model.features import unsupported
from ccttp.model.problem import Problem
from ccttp.search.state import RunState

# A problem goes to the first engine that supports all of its features.
ENGINES: tuple[type[Engine], ...] = (ThiefEngine, RoutingEngine)


def search(run: RunState) -> None:
    problem = run.problem
    if not unsupported(problem, enumeration.SUPPORTED_FEATURES) and enumeration.is_tiny(run):
        enumeration.enumerate_solutions(run)
    elif not problem.fleet and problem.vehicle.rent == 0 and not problem.instance.item_count:
        run.stop_reason = "optimal"
    else:
        engine_for(problem)(run).search()


def engine_for(problem: Problem) -> type[Engine]:
    return next(engine for engine in ENGINES if not unsupported(problem, engine.supported_features))
