"""Scenarios that a service keeps."""

from typing import Literal, Self

import numpy as np
from pydantic import Field

from ccttp.model.errors import InputError
from ccttp.model.instance import Instance
from ccttp.model.scenarios.base import Scenarios
from ccttp.model.table import ScenarioTable


class Storable(Scenarios):
    """A kind of scenarios that can refer by id to a table that the service stores."""

    _table: ScenarioTable | None = None

    def holding(self, table: ScenarioTable) -> Self:
        """A copy with the stored table attached, so that it can be solved. The service calls this."""
        copy = self.model_copy()
        copy._table = table
        return copy

    def _held(self) -> ScenarioTable:
        if self._table is None:
            raise InputError("only a service has stored scenarios; give the table's file", field="scenarios")
        return self._table


class Stored(Storable):
    """A scenario table that was uploaded for the instance."""

    kind: Literal["stored"] = "stored"
    id: str = Field(pattern="^[0-9a-f]{32}$")

    @property
    def size(self) -> int:
        return len(self._held().probabilities)

    @property
    def label(self) -> str:
        return f"table of {self.size}"

    def table(self, instance: Instance) -> ScenarioTable:
        table = self._held()
        if np.isnan(table.weights).any():
            raise InputError("this table has missing cells, so it can only be a `history`", field="scenarios")
        return table
