"""Weights with a known distribution."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from ccttp.model.base import Model
from ccttp.model.errors import InputError
from ccttp.model.fitting.bounds import ChebyshevRule, DistributionRule, HoeffdingRule, NormalRule
from ccttp.model.fitting.rule import Rule
from ccttp.model.fitting.weights import RandomWeights, Shape
from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.scenarios.base import Scenarios, Uncertainty
from ccttp.model.table import ScenarioTable, equally_likely

_Spread = Annotated[float, Field(ge=0, le=MAX_VALUE)]
Spreads = Annotated[
    Annotated[_Spread, Tag("for all")]
    | Annotated[list[_Spread], Field(fail_fast=True), Tag("for each")]
    | Annotated[Literal["instance"], Tag("its own")],
    Discriminator(
        lambda spread: (
            "for each"
            if isinstance(spread, list | tuple)
            else "its own"
            if spread == "instance"
            else "for all"
        )
    ),
]
SPREAD = (
    "The half-width of `uniform` weights, or else the standard deviation. One number, one for each item, "
    "or `instance` for the spreads that give the instance's own deviations."
)

# The sample that objectives other than `nominal` are taken over: its rows, and the most weights in all.
_LEAST_ROWS, _MOST_ROWS, _MOST_WEIGHTS = 8, 200, 4_000_000
# Above this α, rounding in a numerical convolution is no longer small beside 1 − α.
_HIGHEST_NUMERICAL_ALPHA = 1 - 1e-8
_RULES_OF_BOUNDS: dict[str, type[DistributionRule]] = {
    "exact": NormalRule,
    "chebyshev": ChebyshevRule,
    "hoeffding": HoeffdingRule,
}


class WeightDistribution(Model):
    """How weights vary around the instance's own. A subclass declares `spread`."""

    distribution: Shape = "uniform"
    relative: bool = Field(default=False, description="Whether `spread` is a fraction of each weight.")
    correlation: float = Field(
        default=0, ge=0, le=1, description="The correlation of any two items, by a shared normal factor."
    )

    @field_validator("spread", mode="before", check_fields=False)
    @classmethod
    def _from_numpy(cls, spread: object) -> object:
        return spread.tolist() if hasattr(spread, "tolist") else spread

    def random_weights(
        self, instance: Instance, spread: float | list[float] | str, field: str
    ) -> RandomWeights:
        instance.require_weights()
        if isinstance(spread, str):
            if instance.deviations is None or self.relative:
                raise InputError(
                    "`instance` needs an instance with deviations, and is not relative", field=field
                )
            spread = (instance.deviations * (3**0.5 if self.distribution == "uniform" else 1)).tolist()
        if isinstance(spread, list) and len(spread) != instance.item_count:
            raise InputError(
                f"there are {len(spread)} spreads, but the instance has {instance.item_count} items",
                field=field,
            )
        spreads = np.array(spread) * (instance.weights if self.relative else np.ones(instance.item_count))
        if self.distribution == "lognormal":
            spreads[instance.weights == 0] = 0
        return RandomWeights(self.distribution, instance.weights, spreads, self.correlation)


class Distribution(WeightDistribution, Scenarios):
    """Weights from a known distribution, whose means are the instance's. α is a promise about every draw."""

    uses_statistics: ClassVar[bool] = True

    kind: Literal["distribution"] = "distribution"
    spread: Spreads = Field(description=SPREAD)
    bound: Literal["exact", "chebyshev", "hoeffding"] = Field(
        default="exact", description="How the probability of fitting is found."
    )

    @model_validator(mode="after")
    def _suits_its_bound(self) -> Self:
        if self.bound == "hoeffding" and self.distribution != "uniform":
            raise ValueError(
                f"Hoeffding's bound needs bounded weights, and {self.distribution} ones have no bound; "
                "choose `exact` or `chebyshev`"
            )
        if self.bound == "hoeffding" and self.correlation:
            raise ValueError(
                "Hoeffding's bound needs independent weights; with a correlation, "
                "choose `exact` or `chebyshev`"
            )
        return self

    @property
    def size(self) -> int:
        return 1

    @property
    def label(self) -> str:
        spread = (
            "spread by item"
            if isinstance(self.spread, list | str)
            else spread_label(self.spread, self.relative)
        )
        correlation = [f"correlation {self.correlation:.10g}"] if self.correlation else []
        return ", ".join([self.distribution, spread, *correlation, self.bound])

    def table(self, instance: Instance) -> ScenarioTable:
        """A sample of the distribution, identical in every run, with negative weights raised to 0."""
        count = min(max(_MOST_WEIGHTS // max(instance.item_count, 1), _LEAST_ROWS), _MOST_ROWS)
        drawn = self._weights(instance).draw(count, np.random.RandomState(np.random.PCG64(1)))
        return equally_likely(drawn.clip(0, MAX_VALUE, out=drawn))

    def lay_out(self, instance: Instance, alpha: float, at_means: bool) -> Uncertainty:
        rule = self._rule(self._weights(instance), alpha)
        table = equally_likely(instance.weights[np.newaxis]) if at_means else self.table(instance)
        return Uncertainty(table, rule, true_means=instance.weights)

    def _weights(self, instance: Instance) -> RandomWeights:
        return self.random_weights(instance, self.spread, "scenarios.spread")

    def _rule(self, weights: RandomWeights, alpha: float) -> Rule:
        is_numerical = self.bound == "exact" and self.distribution != "normal"
        if alpha == 1 and (self.bound, self.distribution) != ("exact", "uniform"):
            raise InputError(
                "must be below 1: only uniform weights under the bound `exact` can be sure to fit",
                field="alpha",
            )
        if not is_numerical:
            return _RULES_OF_BOUNDS[self.bound](weights, alpha)
        if _HIGHEST_NUMERICAL_ALPHA < alpha < 1 or alpha < 1e-4:
            raise InputError(
                f"under the bound `exact`, {self.distribution} weights need it from 0.0001 to "
                f"{_HIGHEST_NUMERICAL_ALPHA:.10g}; `chebyshev` has no such limit",
                field="alpha",
            )
        from ccttp.model.fitting.exact import ExactRule

        return ExactRule(weights, alpha)


def spread_label(spread: float, relative: bool) -> str:
    return f"spread {100 * spread:.10g}%" if relative else f"spread {spread:.10g}"
