import numpy as np
import pytest

from ccttp import RunSpec, generate
from ccttp.baselines.hauling import tours
from ccttp.run import Ended, Run
from ccttp.tours.builder import Shortening


def test_tours_come_in_both_directions():
    made = tours(Run(generate(5), RunSpec(time_limit_s=600), seed=0))
    one, other = {tuple(next(made)[1:-1]) for _ in range(20)}
    assert one == other[::-1]


def test_a_run_that_ends_during_its_first_tour_keeps_that_tour(monkeypatch):
    instance = generate(200)
    run = Run(instance, RunSpec(time_limit_s=600), seed=0)

    def stop(*_):
        run.stop_reason = "stopped"
        return True

    monkeypatch.setattr(Shortening, "advance", stop)
    with pytest.raises(Ended):
        next(tours(run))
    assert run.result().distance < instance.legs(np.arange(200)).sum() / 4
    assert run.result().objective == pytest.approx(run.best_objective)
