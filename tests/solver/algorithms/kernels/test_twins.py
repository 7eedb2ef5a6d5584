"""The compiled pace and margin, against the model's."""

import numba
import numpy as np
import pytest
from hypothesis import given

from ccttp.algorithms.kernels.margin import Moments, add_moments, flipped_moments, margin_load
from ccttp.algorithms.kernels.pace import pace
from ccttp.compiling.records import Rows
from ccttp.model.fitting.margin import Margin
from ccttp.model.vehicle import Speeds
from tests.solver.strategies import rngs


@numba.njit(_nrt=False)
def compiled(speeds, load, moments, packed, items, sums, deviations):
    for item in range(len(packed)):
        add_moments(sums, moments[item], 1.0 if packed[item] else 0.0)
    added = flipped_moments(moments, packed, items, len(items))
    return pace(speeds, load), margin_load(sums, deviations, added)


@given(rngs)
def test_they_agree(rng):
    speeds, load = Speeds.between(0.2, 3, 50), rng.uniform(0, 50)
    margin, packed = Margin(rng.random((9, 3)), rng.choice([0, 1.6, -0.5])), rng.random(9) < 0.5
    items = rng.permutation(9)[:3].astype(np.int32)
    found = compiled(speeds, load, Rows(Moments, margin.moments), packed, items, Moments(), margin.deviations)
    packed[items] ^= True
    assert found == pytest.approx((1 / speeds.at(np.array(load)), margin.load(packed)), abs=1e-7)
