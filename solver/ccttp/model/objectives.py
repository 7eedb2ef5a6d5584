"""The four objectives. Each is profit less rent; they differ in how a scenario that overflows counts."""

from typing import Literal, NamedTuple, TypeVar

from ccttp.model.arrays import Floats

Number = TypeVar("Number", float, Floats)
ObjectiveName = Literal["weighted", "conditional", "full_profit", "nominal"]


class Objective(NamedTuple):
    """A form of profit less rent. With no flag set, a scenario that overflows has profit but no rent."""

    name: ObjectiveName
    forfeits_overflows: bool = False  # a scenario that overflows scores 0
    ignores_overflows: bool = False  # a scenario that overflows is left out of the mean
    at_means: bool = False  # the only scenario scored is that of the mean weights

    def value(self, profit: Number, rent: Number, fit: Number) -> Number:
        """The objective. Over the scored scenarios that fit, `rent` is R·Σ P_s·T_s and `fit` is Σ P_s."""
        kept = fit * profit if self.forfeits_overflows else profit
        return kept - (rent / fit if self.ignores_overflows else rent)

    def scales(self, fit: float) -> tuple[float, float]:
        """The factor and the divisor with which `value` is factor × (profit − rent / divisor)."""
        factor = fit if self.forfeits_overflows else 1.0
        return factor, fit if self.ignores_overflows else factor


OBJECTIVES: dict[str, Objective] = {
    objective.name: objective
    for objective in (
        Objective("weighted", forfeits_overflows=True),
        Objective("conditional", ignores_overflows=True),
        Objective("full_profit"),
        Objective("nominal", at_means=True),
    )
}
