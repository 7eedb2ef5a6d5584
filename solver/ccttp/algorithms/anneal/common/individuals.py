"""Individuals, which are exactly scored solutions in a regime, and the operators that an engine supplies."""

from typing import NamedTuple, Protocol

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import ScoredPlan
from ccttp.algorithms.anneal.common.regimes import Regime
from ccttp.algorithms.anneal.common.tuning import HALVING
from ccttp.model.arrays import Floats
from ccttp.model.solution import Plan


class Individual(NamedTuple):
    plan: ScoredPlan
    regime: Regime
    capacity_costs: Floats  # [item]: the price of the capacity that it takes, as last found


class IndividualOperators(Protocol):
    city_s: float  # the seconds for each city that an individual needs to be worth starting
    packing_s: float  # the seconds that it takes to pack one tour

    def first(self, regime: Regime, rng: np.random.Generator) -> Individual: ...

    def from_short_tour(self, regime: Regime, seconds: float, rng: np.random.Generator) -> Individual: ...

    def from_poor_tour(self, regime: Regime, rng: np.random.Generator) -> Individual: ...

    def from_solution(self, given: Plan, regimes: list[Regime]) -> Individual: ...

    def in_regime(self, individual: Individual, regime: Regime) -> Individual: ...

    def improve(
        self, individual: Individual, seconds: float, temperature_scale: float, rng: np.random.Generator
    ) -> Individual: ...


def ranked(population: list[Individual]) -> list[Individual]:
    return sorted(population, key=lambda individual: -individual.plan.objective)


def in_regimes(
    operators: IndividualOperators,
    individual: Individual,
    regimes: list[Regime],
    seconds: float,
    at_least: int = 0,
) -> list[Individual]:
    """An individual and its tour in other regimes, best first. It tries what a share of `seconds` allows."""
    affordable = int(HALVING.regime_share * seconds / operators.packing_s)
    others = [regime for regime in regimes if regime is not individual.regime]
    # After the safest regime, the riskiest is the likeliest to be the best.
    others = sorted(others, key=lambda regime: regime.level)[: max(affordable, at_least)]
    return ranked([individual, *(operators.in_regime(individual, regime) for regime in others)])
