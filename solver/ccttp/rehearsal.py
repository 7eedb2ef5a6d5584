"""Gets kernels compiled or loaded by running a search briefly on a toy problem."""

from collections.abc import Callable

from ccttp.generator import generate
from ccttp.run import Run
from ccttp.scenarios.shifted import Shifted
from ccttp.spec import RunSpec

_rehearsed: set[tuple[str, bool]] = set()


def rehearse(search: Callable[[Run], None], several_scenarios: bool) -> None:
    """Once in a process. One iteration of `search` must call every kernel that it ever calls."""
    key = (repr(search), several_scenarios)
    if key not in _rehearsed:
        scenarios = Shifted(set="A") if several_scenarios else None
        search(Run(generate(16), RunSpec(scenarios=scenarios, time_limit_s=1e9, max_iterations=1), seed=0))
        _rehearsed.add(key)
