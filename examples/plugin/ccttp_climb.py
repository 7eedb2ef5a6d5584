"""An example of an algorithm in a package of its own."""

from typing import Literal

import numpy as np
from pydantic import Field

import ccttp


class Climb(ccttp.Algorithm):
    """Hill climbing on the packing of a short tour, with a new tour whenever the climb stalls.

    An iteration is one packing tried.
    """

    name: Literal["climb"] = "climb"
    patience: int = Field(default=2000, ge=1, description="Packings to try with no gain before a new tour.")
    flips: Literal["one", "two"] = Field(default="two", description="The most items that a step flips.")

    def search(self, run: ccttp.Run) -> None:
        start, required = run.warm_start, list(run.instance.required_items)
        while run.goes_on():
            self._climb(run, start or ccttp.Solution(tour=run.short_tour(), items=required))
            start = None

    def _climb(self, run: ccttp.Run, solution: ccttp.Solution) -> None:
        best, stalled = run.offer(solution), 0
        assert best is not None, "the required items alone, and a warm start, are always feasible"
        while run.goes_on() and run.instance.item_count and stalled < self.patience:
            count = 1 if self.flips == "one" else run.rng.integers(1, 3)
            flipped = 1 + run.rng.integers(run.instance.item_count, size=count)
            items = np.setxor1d(np.array(solution.items, dtype=int), flipped)
            trial = ccttp.Solution(tour=solution.tour, items=items)
            value = run.offer(trial)
            stalled += 1
            if value is not None and value > best:
                solution, best, stalled = trial, value, 0
