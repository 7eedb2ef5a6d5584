"""Cross-fitting: how far a packing that was chosen from some rows exceeds its forecast on others.

The rows are dealt into folds. Without each fold, the factor model is fitted and a few pilot packings are
chosen greedily, as a search would, for their profit per unit of forecast weight. Their totals in the fold's
own rows then show the bias of that selection, and the weights' skew and correlation.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Flags, Floats
from ccttp.model.distances import distances
from ccttp.model.fitting.factor_model import Sums, fitted, kurtosis_of
from ccttp.model.fitting.margin import Margin
from ccttp.model.instance import Instance, flags_of

MOST_FOLDS = 10
_MOST_PILOTS = 8
# The pilots of a fold together sort at most about this many items.
_PILOT_ITEMS = 12_000
# The least and the most pilots for a fleet's trips, and each one's candidates' weight in capacities.
_TRIP_PILOTS, _NEIGHBOURHOOD = (6, 16), 1.3


class Calibrated(NamedTuple):
    model: Margin  # from all rows
    scores: Floats  # one for each row, rising: deviations above the forecast, as the mean over the pilots
    folds: int


def calibrated(
    instance: Instance,
    rows: Floats,
    seen: Flags,
    means: Floats,
    deviations: float,
    trip_capacity: float | None = None,
) -> Calibrated:
    """Fit the factor model and score each row. `rows` have no gaps, and pilots use k = `deviations`.

    With a `trip_capacity`, the pilots are like a fleet's trips: each takes items that lie close together.
    """
    capacity = trip_capacity or instance.capacity
    folds = min(MOST_FOLDS, len(rows))
    parts = [Sums.of(rows[fold::folds] - means, seen[fold::folds]) for fold in range(folds)]
    whole = functools.reduce(Sums.plus, parts)
    stride = 1 + len(means) // 200
    kurtosis = kurtosis_of(rows[:, ::stride] - means[::stride])
    values = np.where(flags_of(instance.required_items, len(means)), np.inf, instance.profits + 1e-100)
    model = fitted(means, whole, kurtosis)._replace(deviations=deviations)
    pools = list(_neighbourhoods(instance, means, capacity) if trip_capacity else _pools(instance, means))
    references = [_greedy(values, capacity, model, pool) for pool in pools]
    scores = np.empty((len(pools), len(rows)))
    for fold, part in enumerate(parts):
        without = fitted(means, whole.plus(part, -1), kurtosis)._replace(deviations=deviations)
        for pilot, (pool, reference) in enumerate(zip(pools, references, strict=True)):
            packed = _greedy(values, capacity, without, pool)
            mean, deviation = _forecast(without, packed, model, reference)
            excesses = np.einsum("rj,j", rows[fold::folds], packed.astype(np.float64)) - mean
            scores[pilot, fold::folds] = excesses / max(deviation, 1e-6 * mean, 1e-6 * capacity)
    return Calibrated(model, np.sort(scores).mean(axis=0), folds)


def _forecast(without: Margin, packed: Flags, model: Margin, reference: Flags) -> tuple[float, float]:
    """A pilot's mean and deviation, as if its fold had been in the estimates but not in the choice.

    Leaving out a heavy day lowers every forecast, and the tolerance limit allows for that chance already. So
    the forecast is scaled back, by as much as the fold changes that of `reference`, chosen from all rows.
    """
    (mean, deviation), full, partial = (
        without.spread(packed),
        model.spread(reference),
        without.spread(reference),
    )
    scales = [min(whole / part, 2.0) if part > 0 else 1.0 for whole, part in zip(full, partial, strict=True)]
    return mean * scales[0], deviation * scales[1]


def _pools(instance: Instance, means: Floats) -> Iterator[Flags]:
    """Each pilot's candidate items: all, then random subsets, as a tour makes some not worth carrying."""
    # A stored spec must keep its meaning, and only RandomState draws the same in every NumPy.
    rng = np.random.RandomState(np.random.PCG64(0))
    share = min(max(1.5 * instance.capacity / max(float(means.sum()), 1e-300), 0.5), 0.9)
    allowed, required = (
        ~flags_of(instance.excluded_items, len(means)),
        flags_of(instance.required_items, len(means)),
    )
    yield allowed if allowed.any() else ~allowed
    for _ in range(min(_PILOT_ITEMS // len(means), _MOST_PILOTS) - 1):
        pool = allowed & (required | (rng.random_sample(len(means)) < share))
        if pool.any():
            yield pool


def _neighbourhoods(instance: Instance, means: Floats, capacity: float) -> Iterator[Flags]:
    """Each pilot's candidate items: the nearest to a random one, a little more than a trip can take."""
    rng = np.random.RandomState(np.random.PCG64(0))
    allowed = np.flatnonzero(~flags_of(instance.excluded_items, len(means)))
    items = allowed if len(allowed) else np.arange(len(means))
    cities = instance.item_cities[items] - np.int32(1)
    for _ in range(min(max(_PILOT_ITEMS // len(means), _TRIP_PILOTS[0]), _TRIP_PILOTS[1])):
        centre = np.full_like(cities, cities[rng.randint(len(cities))])
        nearest = items[
            np.argsort(distances(instance.coordinates, instance.metric, centre, cities), kind="stable")
        ]
        pool = np.zeros(len(means), dtype=np.bool_)
        pool[nearest[: 1 + np.searchsorted(means[nearest].cumsum(), _NEIGHBOURHOOD * capacity)]] = True
        yield pool


def _greedy(values: Floats, capacity: float, model: Margin, pool: Flags) -> Flags:
    """Pack the pool's items by profit per unit of tangent weight, until one more would not fit."""
    fit_alone = pool & (model.loads(model.moments) <= capacity)
    items, packed = np.flatnonzero(fit_alone if fit_alone.any() else pool), pool
    for _ in range(2):
        weights, _limit = model.tangent(packed, capacity)
        order = items[np.argsort(weights[items] / values[items], kind="stable")]
        count = np.count_nonzero(model.loads(model.moments[order].cumsum(axis=0)) <= capacity)
        packed = np.zeros_like(pool)
        packed[order[: max(count, 1)]] = True
    return packed
