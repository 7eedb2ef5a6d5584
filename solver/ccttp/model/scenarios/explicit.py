"""Scenarios that the user lists."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.scenarios.base import Names, Probabilities, Scenarios, check_names
from ccttp.model.table import ScenarioTable


class Explicit(Scenarios):
    """A probability and a list of item weights for each scenario."""

    kind: Literal["explicit"] = "explicit"
    probabilities: Probabilities
    weights: list[Annotated[list[Annotated[float, Field(ge=0, le=MAX_VALUE)]], Field(fail_fast=True)]]
    names: Names = None

    @model_validator(mode="after")
    def _has_weights_for_each_probability(self) -> Self:
        if len(self.weights) != len(self.probabilities):
            raise ValueError(
                f"there are {len(self.probabilities)} `probabilities` "
                f"but {len(self.weights)} lists of `weights`"
            )
        check_names(self.names, self.weights)
        return self

    @property
    def size(self) -> int:
        return len(self.probabilities)

    def table(self, instance: Instance) -> ScenarioTable:
        for index, weights in enumerate(self.weights):
            if len(weights) != instance.item_count:
                raise InputError(
                    f"scenario {index + 1} has {len(weights)} weights, "
                    f"but the instance has {instance.item_count} items",
                    field="scenarios.weights",
                )
        return ScenarioTable(
            np.array(self.probabilities, dtype=np.float64),
            np.array(self.weights, dtype=np.float64),
            self.names or (),
        )

    @property
    def label(self) -> str:
        return f"table of {self.size}"
