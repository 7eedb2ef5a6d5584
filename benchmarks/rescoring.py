"""Runs `anneal`, and scores solutions with the independent checker that lies beside the data."""

import functools
import math
import runpy
from pathlib import Path
from typing import Any

import data

import ccttp


@functools.cache
def _checker() -> dict[str, Any]:
    return runpy.run_path(str(data.path_of("../tools/check_solution.py")))


def rescore(
    path: Path,
    tour: list[int],
    items: list[int],
    scenario_set: str | None = None,
    objective: str = "weighted",
) -> tuple[float, float]:
    """The objective, and the probability that the load fits."""
    checker = _checker()
    instance = checker["read_instance"](path)
    return checker["score"](instance, checker["scenarios_of"](instance, scenario_set), tour, items, objective)


def solve(path: Path, seconds: float, scenario_set: str | None = None, **fields: Any) -> ccttp.Result:
    """A result that the checker has confirmed."""
    scenarios = {"kind": "shifted", "set": scenario_set} if scenario_set else None
    spec = ccttp.RunSpec.model_validate(
        {"scenarios": scenarios, "time_limit_s": seconds, "seed": 1, **fields}
    )
    result = ccttp.solve(ccttp.read_instance(path), spec)
    value, fit = rescore(path, result.tour, result.items, scenario_set, spec.objective)
    if fit < spec.alpha - 1e-9 or not math.isclose(value, result.objective, rel_tol=1e-9, abs_tol=1e-6):
        raise SystemExit(
            f"{path.name}: reported {result.objective}, but it scores {value} and fits with {fit}"
        )
    return result
