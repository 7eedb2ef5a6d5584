"""The five scenarios of arXiv:2505.00269."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.scenarios.base import Probabilities, Scenarios
from ccttp.model.table import ScenarioTable

SETS = {
    "A": [0.2, 0.2, 0.2, 0.2, 0.2],
    "B": [0.1, 0.1, 0.2, 0.3, 0.3],
    "C": [0.3, 0.3, 0.2, 0.1, 0.1],
}


class Shifted(Scenarios):
    """Every weight shifted by −δ, −δ/2, 0, δ/2 and δ. A shift that would end below 0 is not made."""

    kind: Literal["shifted"] = "shifted"
    set: Literal["A", "B", "C"] | None = Field(default=None, description="The paper's probabilities.")
    probabilities: Probabilities | None = Field(default=None, description="Five values to replace `set`.")
    delta: float = Field(default=20, ge=0, le=MAX_VALUE)

    @model_validator(mode="after")
    def _has_five_probabilities(self) -> Self:
        if (self.set is None) == (self.probabilities is None):
            raise ValueError("give either `set` (A, B or C) or five `probabilities`")
        if self.probabilities is not None and len(self.probabilities) != 5:
            raise ValueError(f"`probabilities` must hold five numbers, not {len(self.probabilities)}")
        return self

    @property
    def size(self) -> int:
        return 5

    def table(self, instance: Instance) -> ScenarioTable:
        instance.require_weights()
        shifted = instance.weights + self.delta * np.array([[-1], [-0.5], [0], [0.5], [1]])
        return ScenarioTable(
            np.array(SETS[self.set] if self.set else self.probabilities, dtype=np.float64),
            np.where(shifted >= 0, shifted, instance.weights),
        )

    @property
    def label(self) -> str:
        name = self.set or "/".join(f"{probability:.4g}" for probability in self.probabilities or ())
        return name if self.delta == 20 else f"{name}, delta {self.delta:.10g}"
