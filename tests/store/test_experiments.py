import pytest

from ccttp import ExperimentSpec, RunSpec
from ccttp.experiments.grid import Grid, Subject
from ccttp_store import experiments, instances, lifecycle
from ccttp_store.errors import BusyError
from tests.results import result_of


def create(engine, instance_id, max_queued=100):
    spec = ExperimentSpec(runs=3, seed=50)
    subject = Subject(id=instance_id, **instances.describe(engine, instance_id)["summary"])
    return experiments.create(engine, Grid.of([subject], spec, ""), spec, None, "", max_queued=max_queued)[
        "id"
    ]


def test_single_jobs_are_claimed_before_an_older_experiments(engine, example_id):
    create(engine, example_id)
    lifecycle.submit(engine, example_id, RunSpec(seed=7))
    assert [lifecycle.claim(engine, 60).spec["seed"] for _ in range(4)] == [7, 50, 51, 52]


def test_an_interrupted_run_starts_afresh_and_only_its_new_result_counts(engine, example_id):
    experiment_id = create(engine, example_id)
    first = lifecycle.claim(engine, 60)
    lifecycle.release(engine, first, result_of(9.0))
    second = lifecycle.claim(engine, 60)
    assert (second.job_id, second.spec, second.earlier) == (first.job_id, first.spec, None)
    lifecycle.succeed(engine, second, result_of(4.0))
    assert experiments.records(engine, experiment_id)[0][:6] == (0, "succeeded", 4, 1, 2, 1)


def test_an_experiment_that_would_overfill_the_queue_leaves_nothing(engine, example_id):
    with pytest.raises(BusyError):
        create(engine, example_id, max_queued=2)
    assert experiments.describe_all(engine, None, 10).rows == []
    assert lifecycle.claim(engine, 60) is None


def test_a_record_says_whether_its_search_began(engine, example_id):
    experiment_id, result = create(engine, example_id), result_of(1.0)
    for changes in ({}, {"evaluations": 0}, {"evaluations": 0, "search_began": False}):
        changed = result.model_copy(update={"statistics": result.statistics.model_copy(update=changes)})
        lifecycle.succeed(engine, lifecycle.claim(engine, 60), changed)
    assert [each.search_began for each in experiments.records(engine, experiment_id)] == [True, True, False]
