"""Scenarios drawn from a distribution."""

from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from ccttp.model.base import MAX_INTEGER
from ccttp.model.errors import InputError
from ccttp.model.fitting.counting import CountingRule
from ccttp.model.fitting.weights import RandomWeights
from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.scenarios.base import Scenarios, Uncertainty
from ccttp.model.scenarios.distribution import spread_label
from ccttp.model.table import ScenarioTable, equally_likely

# The limit on scenarios × items, which is 8 GB: a request of a few characters could ask for any amount.
_MAX_WEIGHTS = 10**9


class Sampled(Scenarios):
    """Equally likely scenarios, with each weight drawn on its own and never below 0."""

    uses_statistics: ClassVar[bool] = True

    distribution: Literal["uniform", "normal"] = "uniform"
    spread: float = Field(
        ge=0,
        le=MAX_VALUE,
        description="The half-width of `uniform` weights, or the standard deviation of `normal` ones.",
    )
    relative: bool = Field(default=False, description="Whether `spread` is a fraction of each weight.")
    kind: Literal["sampled"] = "sampled"
    count: int = Field(default=100, ge=1, le=10**6)
    seed: int = Field(default=1, ge=0, le=MAX_INTEGER, description="The same seed gives the same scenarios.")

    @property
    def size(self) -> int:
        return self.count

    @property
    def label(self) -> str:
        return (
            f"{self.count} {self.distribution}, {spread_label(self.spread, self.relative)}, seed {self.seed}"
        )

    def table(self, instance: Instance) -> ScenarioTable:
        if self.count * instance.item_count > _MAX_WEIGHTS:
            raise InputError(f"scenarios × items may be at most {_MAX_WEIGHTS:,}", field="scenarios.count")
        # A stored spec must keep its meaning, and only RandomState draws the same in every NumPy.
        drawn = self._source(instance).draw(self.count, np.random.RandomState(np.random.PCG64(self.seed)))
        return equally_likely(drawn.clip(0, MAX_VALUE, out=drawn))

    def lay_out(self, instance: Instance, alpha: float, at_means: bool) -> Uncertainty:
        table = self.table(instance)
        return Uncertainty(table, CountingRule(table, alpha, self._source(instance)))

    def _source(self, instance: Instance) -> RandomWeights:
        instance.require_weights()
        spreads = self.spread * (instance.weights if self.relative else np.ones(instance.item_count))
        return RandomWeights(self.distribution, instance.weights, spreads, 0.0)
