import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccttp.algorithms.anneal.thief.kernels.dynamic_program import Core, extend, new_table, trace_back
from tests.solver.strategies import rngs


def value(core, flips):
    change = total = 0
    for item, flip in enumerate(flips):
        change += flip * core.changes[item]
        total += flip * core.gains[item] - core.bends[item] * change**2 / (1 - core.poles[item] * change)
    return total


@given(rngs, st.integers(1, 8))
def test_each_bucket_ends_with_the_best_flips_of_its_weight(rng, items):
    steps = rng.integers(-9, 10, items)
    core = Core(
        rng.normal(size=items), steps.astype(float), steps, rng.random(items) / 50, rng.random(items) / 99
    )
    table = new_table(items, 161, 80)
    extend(core, table, 0, items // 2)
    extend(core, table, items // 2, items)

    best = np.full(161, -np.inf)
    for flips in itertools.product([0, 1], repeat=items):
        bucket = 80 + steps @ flips
        best[bucket] = max(best[bucket], value(core, flips))
    assert table.values[items & 1] == pytest.approx(best)
    flips = np.zeros(items, dtype=bool)
    for bucket in np.flatnonzero(np.isfinite(best)):
        trace_back(core, table, bucket, flips)
        assert (80 + steps @ flips, value(core, flips)) == pytest.approx((bucket, best[bucket]))
