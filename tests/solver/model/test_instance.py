import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from ccttp import InputError, Instance
from ccttp.formats.tables.layout import Fault
from ccttp.model.instance import DegreesError, RowError

FIELDS = {
    "coordinates": [[0, 0], [3, 4]],
    "profits": [10],
    "weights": [2],
    "item_cities": [2],
    "capacity": 5,
    "rent": 1,
}
EXPLICIT = {"edge_weight_type": "EXPLICIT"}


def test_an_instance_keeps_read_only_copies_of_its_arrays():
    weights = np.array([2.0])
    instance = Instance(**FIELDS | {"weights": weights})
    weights[0] = 9
    assert instance.weights.tolist() == [2]
    with pytest.raises(ValueError, match="read-only"):
        instance.weights[0] = 9


def test_a_matrix_needs_no_coordinates_and_its_diagonal_is_ignored():
    instance = Instance(**FIELDS | EXPLICIT | {"coordinates": [], "distance_matrix": [[99, 7], [7, np.inf]]})
    assert instance.city_count == 2
    assert instance.distance_matrix.tolist() == [[0, 7], [7, 0]]


def test_distances_may_differ_by_direction_but_not_by_a_last_digit():
    one_way = Instance(**FIELDS | EXPLICIT, distance_matrix=[[0, 1], [2, 0]])
    assert (one_way.symmetric, one_way.legs(np.arange(2)).tolist()) == (False, [1, 2])
    assert Instance(**FIELDS | EXPLICIT, distance_matrix=[[0, 0.3], [0.1 + 0.2, 0]]).symmetric


def test_geographic_coordinates_are_given_in_decimal_degrees():
    fields = FIELDS | {"coordinates": [[0, 0], [3.3, -4.45]]}
    assert Instance(**fields).degrees is None
    assert Instance(**fields, edge_weight_type="GEO").degrees[1] == pytest.approx([3.5, -4.75])
    assert Instance(**fields, edge_weight_type="HAVERSINE").degrees[1].tolist() == [3.3, -4.45]


def test_a_name_becomes_one_printable_line():
    assert Instance(**FIELDS, name="a\n\0b\ud800 é").name == "a b é"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"capacity": 0}, "capacity"),
        ({"capacity": "much"}, "capacity"),
        ({"rent": -1}, "rent"),
        ({"rent": np.nan}, "rent"),
        ({"min_speed": 0}, "min_speed"),
        ({"min_speed": 2}, "max_speed"),
        ({"coordinates": []}, "coordinates"),
        ({"coordinates": [[0, 0], [1]]}, "coordinates"),
        ({"coordinates": [[0, 0], [np.inf, 0]]}, "coordinates"),
        ({"profits": [-1]}, "profits"),
        ({"weights": [1, 2]}, "weights"),
        ({"item_cities": [0]}, "item_cities"),
        ({"item_cities": [1.5]}, "item_cities"),
        ({"edge_weight_type": "MAN_2D"}, "edge_weight_type"),
        (EXPLICIT, "edge_weight_type"),
        ({"distance_matrix": [[0, 1], [1, 0]]}, "edge_weight_type"),
        (EXPLICIT | {"distance_matrix": [[0, 1], [-2, 0]]}, "distance_matrix"),
        ({"edge_weight_type": "HAVERSINE", "coordinates": [[0, 0], [91, 0]]}, "coordinates"),
        ({"city_names": ["one"]}, "city_names"),
        ({"item_names": [" "]}, "item_names"),
        ({"deviations": [-1]}, "deviations"),
        ({"required_items": [2]}, "required_items"),
        ({"required_items": [1], "excluded_items": [1]}, "excluded_items"),
        (EXPLICIT | {"distance_matrix": [[0, 1]]}, "distance_matrix"),
        (EXPLICIT | {"distance_matrix": [[0]]}, "coordinates"),
    ],
)
def test_bad_values_name_their_field(changes, field):
    with pytest.raises(InputError) as caught:
        Instance(**FIELDS | changes)
    assert caught.value.field == field


class OwnArgumentsError(InputError):
    def __init__(self, low, *, high):
        super().__init__(f"must be from {low} to {high}", line=3)
        self.limits = (low, high)


@pytest.mark.parametrize(
    "error",
    [
        InputError("is missing", field="rent"),
        RowError("is negative", "weights", 4),
        DegreesError("the longitude 400", 2, 1),
        OwnArgumentsError(1, high=2),
    ],
)
def test_an_error_survives_pickling_whatever_its_constructor_takes(error):
    error.add_note("in a.ttp")
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_an_error_that_holds_another_survives_pickling():
    copy = pickle.loads(pickle.dumps(Fault(error=RowError("is negative", "weights", 4), evidence=2)))
    assert (str(copy.error), copy.error.row, copy.evidence) == ("weights: is negative", 4, 2)


def test_a_bad_instance_does_not_break_a_process_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        with pytest.raises(RowError, match=r"^weights: item 1 must have a weight") as caught:
            pool.submit(Instance, **FIELDS | {"weights": [-2]}).result()
        assert (caught.value.field, caught.value.row) == ("weights", 0)
        assert pool.submit(Instance, **FIELDS).result().city_count == 2
