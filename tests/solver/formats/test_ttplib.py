import json

import pytest

from ccttp import InputError, parse_instance

ITEM = {"index": 1, "profit": 30, "weight": 4, "assigned_node": 2}
DOCUMENT = {
    "problem_name": "pair",
    "knapsack_data_type": "uncorrelated",
    "dimension": 2,
    "number_of_items": 1,
    "capacity_of_knapsack": 9,
    "min_speed": 0.2,
    "max_speed": 2,
    "renting_ratio": 1.5,
    "edge_weight_type": "EUC_2D",
    "nodes": [{"index": 2, "x": 3, "y": 4.5}, {"index": 1, "x": 0, "y": 1}],
    "items": [ITEM],
}


def test_every_key_reaches_its_field():
    read = parse_instance(json.dumps(DOCUMENT).encode("utf-16"))
    assert (read.name, read.item_type, read.edge_weight_type) == ("pair", "uncorrelated", "EUC_2D")
    assert (read.capacity, read.min_speed, read.max_speed, read.rent) == (9, 0.2, 2, 1.5)
    assert read.coordinates.tolist() == [[0, 1], [3, 4.5]]
    assert (read.profits.tolist(), read.weights.tolist(), read.item_cities.tolist()) == ([30], [4], [2])


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"dimension": 3}, "dimension"),
        ({"min_speed": 0}, "min_speed"),
        ({"renting_ratio": None}, "renting_ratio"),
        ({"capacity_of_knapsack": -1}, "capacity_of_knapsack"),
        ({"edge_weight_type": "EXPLICIT"}, "edge_weight_type"),
        ({"dimension": 0, "nodes": []}, "nodes"),
        ({"items": [ITEM | {"weight": float("nan")}]}, "items[0].weight"),
        ({"items": [ITEM | {"assigned_node": 3}]}, "items[0]"),
    ],
)
def test_a_fault_is_named_with_its_key(changes, field):
    with pytest.raises(InputError) as caught:
        parse_instance(json.dumps(DOCUMENT | changes))
    assert caught.value.field == field


def test_a_cut_off_file_is_named_with_its_line():
    with pytest.raises(InputError, match="line 3: not valid JSON"):
        parse_instance(json.dumps(DOCUMENT, indent=1)[:40])
