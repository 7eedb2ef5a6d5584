"""The loads along a long route, for a rule that would take too long if it were asked at every stop."""

from collections.abc import Callable

import numpy as np

from ccttp.model.arrays import Flags, Floats, Longs
from ccttp.model.fitting.margin import Margin

LEAST_EXACT_STOPS = 64


def interpolated_loads(
    load_of: Callable[[Flags], float], margin: Margin, items: Longs, counts: Longs, most_exact: int
) -> tuple[Floats, Flags]:
    """The load of items[:count] for each count, and whether it is interpolated.

    `load_of` is asked about `most_exact` counts. Between those, k in the margin M + k·√V is interpolated.
    """
    sums = margin.moments[items].cumsum(axis=0)[counts - 1]
    means = margin._replace(deviations=0).loads(sums)
    deviations = margin._replace(deviations=1).loads(sums) - means
    asked, ranks = _dense_at_first(len(counts), most_exact), np.full(len(margin.moments), len(items))
    ranks[items] = np.arange(len(items))
    exact = np.array([load_of(ranks < count) for count in counts[asked]])
    varies = deviations[asked] > 0
    multiples = (exact - means[asked])[varies] / deviations[asked][varies]
    loads, interpolated = means.copy(), np.ones(len(counts), dtype=np.bool_)
    if varies.any():
        loads += deviations * np.interp(counts, counts[asked][varies], multiples)
    loads[asked], interpolated[asked] = exact, False
    return loads, interpolated


def _dense_at_first(count: int, most: int) -> Longs:
    """Up to `most` indices from 0 to count − 1, densest at the start, where a total's shape changes most."""
    most = min(most, count)
    skipped = np.linspace(1, 0, most)[::-1] ** 4 * (count - most)
    return np.arange(most) + skipped.round().astype(np.int64)
