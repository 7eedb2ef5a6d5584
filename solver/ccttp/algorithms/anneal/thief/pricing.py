"""The price rule for one tour and one weight for each item.

The pace f(W) = 1/(v_max − νW) is the time for a unit of distance under the load W. It gives each position of
the tour a price for one more unit of weight; `kernels.prices` has the formula. The best packing is close to a
rule: take an item where its profit for each unit of weight is above the price.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import FixedTour
from ccttp.algorithms.anneal.common.regimes import RegimeObjective
from ccttp.algorithms.anneal.thief.kernels.prices import ItemSequence, bisect_prices
from ccttp.model.arrays import Floats
from ccttp.model.vehicle import Speeds
from ccttp.tours.neighbours import Checkpoint


class Prices(NamedTuple):
    along: Floats  # [position]: the price of carrying a unit of weight home from there
    capacity: float  # λ; negative where weight is wanted, so that a scenario overflows


def ratios_of(profits: Floats, weights: Floats) -> Floats:
    """Profit for each unit of weight. It is ±∞ for a weightless item."""
    ratios: Floats = np.divide(profits, weights, out=np.copysign(np.inf, profits), where=weights > 0)
    return ratios


def surrogate_speeds(fixed_tour: FixedTour, within: RegimeObjective, totals: Floats, weight: float) -> Speeds:
    """Speeds scaled so that a load of `weight` slows the thief as the mean of the fitting totals does."""
    probabilities = fixed_tour.problem.probabilities[within.fits]
    expected = float((probabilities * totals[within.fits]).sum() / probabilities.sum())
    speeds = fixed_tour.problem.vehicle.speeds
    return speeds._replace(slowdown=speeds.slowdown * (expected / weight if weight > 0 else 1.0))


def solve_prices(sequence: ItemSequence, checkpoint: Checkpoint, guess: float | None = None) -> Prices:
    sample = np.abs(sequence.ratios[:: 1 + len(sequence.ratios) // 100])
    sample = np.sort(sample[np.isfinite(sample) & (sample > 0)])
    scale = float(sample[len(sample) // 2]) if len(sample) else 1.0
    prices = np.full(len(sequence.starts), scale if guess is None else guess)
    loads, lower = np.zeros_like(prices), np.zeros_like(prices)
    start = 0
    while start < len(sequence.rents):
        start = bisect_prices(sequence, start, scale, prices, loads, lower)
        checkpoint()
    # The last price is λ too, but any price will do where no item is left to take.
    capacity = float(prices[0] - slopes_of(sequence.speeds, sequence.rents, loads[1:])[0].sum())
    is_forced = capacity < 0 and loads[-1] < 1.5 * sequence.least_load
    return Prices(prices, capacity if is_forced else max(capacity, 0.0))


def slopes_of(speeds: Speeds, rents: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """For each leg, rent·f′(W) and rent·f″(W)/2."""
    paces = 1 / speeds.at(loads)
    slopes = speeds.slowdown * rents * paces * paces
    return slopes, speeds.slowdown * slopes * paces


def carrying_costs(fixed_tour: FixedTour, slopes: Floats, weights: Floats) -> Floats:
    """What each item adds to the rent, by the tangent. Slopes and weights have a row for each lane."""
    costs = np.zeros(len(fixed_tour.items))
    for lane_slopes, lane_weights in zip(slopes, weights, strict=True):
        costs += lane_slopes[::-1].cumsum()[::-1][fixed_tour.positions] * lane_weights
    return costs
