"""The price rule for one tour and one weight for each item."""

from typing import NamedTuple

import numpy as np

from ccttp.anneal.course import Course
from ccttp.anneal.regimes import Outlook, speeds_of
from ccttp.arrays import Floats
from ccttp.kernels.anneal.pace import Speeds
from ccttp.kernels.anneal.prices import Shelf, settle_prices
from ccttp.tours.neighbours import Checkpoint


class Prices(NamedTuple):
    along: Floats  # [position]: of carrying a unit of weight from there
    capacity: float  # λ; negative where weight is wanted, so that a scenario overflows
    scale: float  # a typical price


def ratios_of(profits: Floats, weights: Floats) -> Floats:
    """Profit for each unit of weight. It is ±∞ for a weightless item."""
    ratios: Floats = np.divide(profits, weights, out=np.copysign(np.inf, profits), where=weights > 0)
    return ratios


def surrogate_speeds(course: Course, outlook: Outlook, totals: Floats, weight: float) -> Speeds:
    """The speeds at which a load of `weight` stands in for the scenarios' totals."""
    probabilities = course.problem.probabilities[outlook.fits]
    expected = float((probabilities * totals[outlook.fits]).sum() / probabilities.sum())
    return speeds_of(course.problem, expected / weight if weight > 0 else 1.0)


def solve_prices(shelf: Shelf, checkpoint: Checkpoint, guess: float | None = None) -> Prices:
    sample = np.abs(shelf.ratios[:: 1 + len(shelf.ratios) // 100])
    sample = np.sort(sample[np.isfinite(sample) & (sample > 0)])
    scale = float(sample[len(sample) // 2]) if len(sample) else 1.0
    prices = np.full(len(shelf.starts), scale if guess is None else guess)
    loads, lower = np.zeros_like(prices), np.zeros_like(prices)
    start = 0
    while start < len(shelf.rents):
        start = settle_prices(shelf, start, scale, prices, loads, lower)
        checkpoint()
    # The last price is λ too, but any price will do where no item is left to take.
    capacity = float(prices[0] - slopes_of(shelf.speeds, shelf.rents, loads[1:])[0].sum())
    is_forced = capacity < 0 and loads[-1] < 1.5 * shelf.least_load
    return Prices(prices, capacity if is_forced else max(capacity, 0.0), scale)


def slopes_of(speeds: Speeds, rents: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """For each leg, rent·f′(W) and rent·f″(W)/2."""
    paces = 1 / np.maximum(speeds.greatest - speeds.slowdown * loads, speeds.least)
    slopes = speeds.slowdown * rents * paces * paces
    return slopes, speeds.slowdown * slopes * paces


def carrying_costs(course: Course, slopes: Floats, weights: Floats) -> Floats:
    """What each item adds to the rent, by the tangent. Slopes and weights have a row for each lane."""
    costs = np.zeros(len(course.items))
    for lane_slopes, lane_weights in zip(slopes, weights, strict=True):
        costs += lane_slopes[::-1].cumsum()[::-1][course.positions] * lane_weights
    return costs
