import numpy as np
import pytest
import scikit_posthocs
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ccttp.experiments.ranks import rank
from tests.solver.strategies import rngs


@given(rngs, st.lists(st.integers(2, 30), min_size=2, max_size=5), st.sampled_from([3, 1000]))
def test_the_tests_agree_with_scipy_and_scikit_posthocs_with_ties_and_uneven_sizes(rng, sizes, levels):
    samples = [rng.integers(levels, size=size) + index * levels / 3 for index, size in enumerate(sizes)]
    ranking = rank(samples)
    dunn = scikit_posthocs.posthoc_dunn(samples, p_adjust="bonferroni").to_numpy()
    assert ranking.kruskal_p == pytest.approx(stats.kruskal(*samples).pvalue, rel=1e-9, abs=0)
    assert ranking.dunn_p == pytest.approx(dunn, rel=1e-9, abs=0)
    assert ranking.a12[0, 1] == pytest.approx(
        stats.mannwhitneyu(*samples[:2]).statistic / (sizes[0] * sizes[1])
    )
    assert np.array_equal(ranking.signs != 0, (dunn < 0.05) & (ranking.kruskal_p < 0.05))


def test_better_means_higher_ranks_and_not_a_higher_mean():
    assert rank([[*range(10, 30), -1e9], list(range(10))]).signs.tolist() == [[0, 1], [-1, 0]]


def test_a_difference_of_rounding_is_no_difference():
    ranking = rank([[0.1 + 0.2] * 30, [0.3] * 30])
    assert (ranking.kruskal_p, ranking.a12[0, 1]) == (None, 0.5)
