"""The risk check: how a solution fares on fresh random weights."""

import secrets
from collections.abc import Iterable
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ccttp.model.arrays import Floats, Longs
from ccttp.model.base import MAX_INTEGER, Report
from ccttp.model.errors import InputError
from ccttp.model.fitting.imputation import filled
from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.problem import Problem, plan_as_given
from ccttp.model.scenarios.distribution import SPREAD, Spreads, WeightDistribution, spread_label
from ccttp.model.scenarios.history import Observations, observed
from ccttp.model.schedule import Schedule
from ccttp.model.solution import Solution
from ccttp.model.trip import Trip

_LEVELS = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
# Small enough to stay in the processor's cache.
_DRAWS_AT_ONCE = 2**15


class RiskSpec(WeightDistribution):
    """The weights to try a solution on: drawn around the instance's by a `spread`, or given."""

    spread: Spreads | None = Field(default=None, description=SPREAD)
    clip: bool = Field(default=True, description="Whether a drawn weight that falls below 0 is 0.")
    weights: Observations | None = Field(
        default=None,
        description="Rows of weights to use in place of draws. They should not have been used to solve.",
    )
    samples: int = Field(default=100_000, ge=1, le=10_000_000)
    seed: int | None = Field(default=None, ge=0, le=MAX_INTEGER, description="If absent, one is drawn.")
    confidence: float = Field(default=0.95, gt=0, le=0.999999, description="The level of the intervals.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(source is not None for source in self._sources()) != 1:
            raise ValueError("give either a `spread`, or `weights` that the solution has not seen")
        if self.spread is None and (self.relative or self.correlation or self.distribution != "uniform"):
            raise ValueError("`distribution`, `relative` and `correlation` go with a `spread`, not `weights`")
        return self

    def _sources(self) -> list[object]:
        return [self.spread, self.weights]


class Summary(Report):
    """The distribution of one quantity over the samples of a risk check."""

    mean: float
    mean_interval: tuple[float, float] | None = Field(description="By Student's t; null for one sample.")
    std: float | None
    quantiles: dict[str, float] = Field(description='By level: "0.05" is the value that 5% fall below.')


class Risk(Report):
    """The outcome of a risk check."""

    samples: int
    seed: int
    confidence: float
    feasible_probability: float = Field(description="The share of the samples in which the load fits.")
    feasible_interval: tuple[float, float] = Field(description="That share's Clopper-Pearson interval.")
    score: Summary | None = Field(
        description="Profit less rent, where the load fits; null if it never does. "
        "Its mean estimates the objective `conditional`."
    )
    weighted_score: float = Field(
        description="The mean score when a load that overflows scores nothing, which estimates `weighted`."
    )
    weight: Summary = Field(description="The packed weight, over all samples.")
    capacity: float
    assumption: str = Field(default="", description="The weights that these figures are about, in words.")


def check_risk(instance: Instance, solution: Solution, spec: RiskSpec) -> Risk:
    """Try a solution on drawn or given weights. No seed repeats the draws of `sampled` scenarios."""
    from scipy import stats

    trip = Schedule(Problem.bare(instance), plan_as_given(instance, solution)).trips[0]
    seed = secrets.randbits(32) if spec.seed is None else spec.seed
    batches, assumption = (
        _drawn(instance, trip.items, spec, seed)
        if spec.weights is None
        else _given(observed(spec.weights, instance, "weights"), trip.items)
    )
    weights, scores = _simulate(trip, batches)
    interval = stats.binomtest(len(scores), len(weights)).proportion_ci(spec.confidence)
    return Risk(
        samples=len(weights),
        seed=seed,
        confidence=spec.confidence,
        feasible_probability=len(scores) / len(weights),
        feasible_interval=(interval.low, interval.high),
        score=_summary(scores, spec.confidence) if len(scores) else None,
        weighted_score=scores.sum() / len(weights),
        weight=_summary(weights, spec.confidence),
        capacity=instance.capacity,
        assumption=assumption,
    )


def _drawn(instance: Instance, items: Longs, spec: RiskSpec, seed: int) -> tuple[Iterable[Floats], str]:
    """Batches of drawn weights [row, item] for these items, and their distribution in words."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[1]))
    spread = 0.0 if spec.spread is None else spec.spread
    weights = spec.random_weights(instance, spread, "spread").among(items)
    step, least = max(_DRAWS_AT_ONCE // max(len(items), 1), 1), 0 if spec.clip else -MAX_VALUE
    batches = (
        weights.draw(min(step, spec.samples - first), rng).clip(least, MAX_VALUE)
        for first in range(0, spec.samples, step)
    )
    size = "a spread for each item" if isinstance(spread, list | str) else spread_label(spread, spec.relative)
    if spec.correlation:
        return batches, f"{spec.distribution} weights with {size} and correlation {spec.correlation:g}"
    return batches, f"{spec.distribution} weights with {size}, each independent of the others"


def _given(rows: Floats, items: Longs) -> tuple[Iterable[Floats], str]:
    rows, missing = rows[:, items], np.isnan(rows[:, items])
    for item in items[missing.all(axis=0)][:1]:
        raise InputError(f"item {item + 1} is packed, but has no weight in any row", field="weights")
    if len(items):
        rows = rows[~missing.all(axis=1)]
    gaps = f", with {count} missing cells filled in" if (count := np.isnan(rows).sum()) else ""
    return [filled(rows)], f"{len(rows)} given rows{gaps}; they tell of the future if they did not choose it"


def _simulate(trip: Trip, batches: Iterable[Floats]) -> tuple[Floats, Floats]:
    """The packed weight in each row of the batches, and the score in each row in which it fits."""
    vehicle, totals, scores = trip.problem.vehicle, [], []
    for loads, times in map(trip.by_stretch, batches):
        totals.append(loads[:, -1].copy())
        scores.append(trip.profit - vehicle.rent * times.sum(axis=1)[totals[-1] <= vehicle.limit])
    return np.concatenate(totals), np.concatenate(scores)


def _summary(values: Floats, confidence: float) -> Summary:
    from scipy import stats

    mean, std, interval = float(values.mean()), None, None
    if len(values) > 1:
        std = float(values.std(ddof=1))
        half_width = float(stats.t.ppf((1 + confidence) / 2, len(values) - 1)) * std / len(values) ** 0.5
        interval = (mean - half_width, mean + half_width)
    quantiles = dict(zip(map(str, _LEVELS), np.quantile(values, _LEVELS).tolist(), strict=True))
    return Summary(mean=mean, mean_interval=interval, std=std, quantiles=quantiles)
