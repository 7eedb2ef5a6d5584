import itertools

import pytest

from ccttp import RunSpec, solve
from ccttp_worker.resuming import MAX_EARLIER_POINTS, joined, remaining_run
from tests.results import result_of
from tests.solver.rounds import corner_shops


def test_the_rest_of_a_run_starts_from_its_best_with_what_is_left():
    earlier = result_of(1)
    rest = remaining_run(RunSpec(time_limit_s=5, max_iterations=25, seed=5), earlier, attempt=2)
    assert (rest.time_limit_s, rest.max_iterations, rest.initial_solution) == (3, 15, earlier.solution)
    assert rest.seed != 5


def test_a_run_with_nothing_left_is_still_a_valid_spec():
    rest = remaining_run(RunSpec(time_limit_s=1, max_iterations=10), result_of(1), attempt=2)
    assert RunSpec.model_validate(rest.model_dump()).max_iterations == 1


def test_a_better_attempt_continues_the_trace_and_the_counts():
    result = joined(result_of(1, 2), result_of(2, 3, stop_reason="time_limit"))
    assert result.trace == [(0.5, 1, 1), (1, 2, 2), (3, 102, 3)]
    run = result.statistics
    assert (run.runtime_s, run.time_to_best_s, run.iterations, run.stop_reason) == (4, 3, 20, "time_limit")


def test_an_attempt_that_finds_nothing_better_keeps_the_earlier_solution():
    earlier = result_of(1, 2)
    result = joined(earlier, result_of(2))
    assert (result.solution, result.trace, result.statistics.time_to_best_s) == (
        earlier.solution,
        earlier.trace,
        1,
    )


def test_the_trace_stays_bounded_over_many_attempts():
    result = None
    for start in range(0, 8000, 400):
        result = joined(result, result_of(*range(start, start + 400)))
    assert len(result.trace) <= MAX_EARLIER_POINTS + 400
    assert (result.trace[0].objective, result.trace[-1].objective) == (0, 7999)


@pytest.mark.parametrize(("rent", "tour"), [(1, ["Depot", "Mill"]), (1000, ["Depot"])])
def test_a_run_that_chooses_its_stops_is_resumed_from_a_short_tour(rent, tour):
    instance, spec = corner_shops(rent=rent), RunSpec(visit="packed", excluded_items=["Kirk, Moor"])
    earlier = solve(instance, spec)
    assert joined(earlier, solve(instance, remaining_run(spec, earlier, attempt=2))).tour_names == tour


@pytest.mark.parametrize(("first", "second"), list(itertools.product([False, True], repeat=2)))
def test_a_job_warns_only_if_none_of_its_attempts_searched(first, second):
    spec = RunSpec(visit="packed")
    earlier, later = (
        solve(corner_shops(rent=1000), spec.model_copy(update={"time_limit_s": 600 if searches else 1e-9}))
        for searches in (first, second)
    )
    result = joined(earlier, later)
    assert (result.statistics.search_began, len(result.warnings)) == (first or second, not (first or second))
