import pytest

from ccttp import RunSpec, generate
from ccttp.algorithms.anneal.thief.schedule import evolution_schedule_of
from ccttp.solving.solve import start_run


def plan_for(seconds, threads=1, cities=1000):
    return evolution_schedule_of(start_run(generate(cities), RunSpec(threads=threads)), 0, seconds, 1)


@pytest.mark.parametrize("threads", [2, 16])
def test_threads_plan_the_same_evolution_as_so_many_times_the_time(threads):
    wide, long = plan_for(10, threads), plan_for(10 * threads)
    assert (wide.size, wide.children, wide.child_s) == pytest.approx((long.size, long.children, long.child_s))


def test_in_a_short_run_one_thread_has_one_child_and_several_have_two_each():
    assert [plan_for(0.001, threads).children for threads in (1, 2, 8)] == [1, 4, 16]


def test_the_population_shrinks_to_one():
    plan = plan_for(10)
    sizes = [plan.size_at(second) for second in range(12)]
    assert sizes == sorted(sizes, reverse=True)
    assert (sizes[0] > 10, sizes[10]) == (True, 1)
