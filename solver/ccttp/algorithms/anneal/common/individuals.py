"""Exactly scored solutions in their regimes, and what a search needs done to them."""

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
    capacity_costs: Floats  # from its last packing


class IndividualOperators(Protocol):
    city_s: float  # of a city, for an individual to be worth starting
    packing_s: float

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
    """An individual, and its tour in as many other regimes as a share of these seconds allows, ranked."""
    affordable = int(HALVING.regime_share * seconds / operators.packing_s)
    others = [regime for regime in regimes if regime is not individual.regime]
    # After the safest regime, the riskiest is the likeliest to be the best.
    others = sorted(others, key=lambda regime: regime.level)[: max(affordable, at_least)]
    return ranked([individual, *(operators.in_regime(individual, regime) for regime in others)])
