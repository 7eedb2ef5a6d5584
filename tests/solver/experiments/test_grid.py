import pytest
from pydantic import ValidationError

from ccttp import ExperimentSpec, InputError
from ccttp.experiments.grid import Grid
from tests.solver.experiments.outcomes import subject


def test_whatever_shares_a_name_is_told_apart():
    subjects = [
        subject(id="1"),
        subject(id="2", item_type="strongly corr"),
        subject(id="3", item_count=837),
        subject("eil51", id="4"),
        subject("eil51", id="5"),
    ]
    spec = ExperimentSpec(
        scenarios=[None, {"kind": "shifted", "set": "A"}, {"kind": "shifted", "set": "A", "delta": 5}],
        algorithms=[{"name": "ea"}, {"name": "ea", "mean_flips": 2}, {"name": "s5"}, {"name": "s5"}],
    )
    grid = Grid.of(subjects, spec, "instances")
    assert grid.instances == [
        "a280, uncorrelated, 279 items",
        "a280, strongly corr",
        "a280, uncorrelated, 837 items",
        "eil51 #4",
        "eil51 #5",
    ]
    assert grid.scenarios == ["none", "A", "A, delta 5"]
    assert grid.algorithms == ["ea", "ea mean_flips=2", "s5 #3", "s5 #4"]


def test_a_repeated_instance_or_alpha_is_refused():
    with pytest.raises(InputError, match="entry 2 is the same as entry 1"):
        Grid.of([subject(), subject()], ExperimentSpec(), "instances")
    with pytest.raises(ValidationError, match="entry 3 repeats entry 1"):
        ExperimentSpec(alphas=[0.8, 0.9, 0.8])
