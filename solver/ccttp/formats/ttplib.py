"""Instances as the Python package `ttplib` keeps them, in JSON."""

from typing import Annotated, Any, NotRequired

import numpy as np
from pydantic import FailFast, FiniteFloat, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from ccttp.formats.listing import Listing, assemble
from ccttp.model.errors import InputError
from ccttp.model.instance import Instance
from ccttp.model.validation import input_error

_KEYS = {
    "capacity": "capacity_of_knapsack",
    "min_speed": "min_speed",
    "max_speed": "max_speed",
    "rent": "renting_ratio",
    "edge_weight_type": "edge_weight_type",
    "name": "problem_name",
    "item_type": "knapsack_data_type",
}


class _Node(TypedDict):
    index: FiniteFloat
    x: FiniteFloat
    y: FiniteFloat


class _Item(TypedDict):
    index: FiniteFloat
    profit: FiniteFloat
    weight: FiniteFloat
    assigned_node: FiniteFloat


class _Document(TypedDict):
    problem_name: NotRequired[str | None]
    knapsack_data_type: NotRequired[str | None]
    dimension: NotRequired[int]
    number_of_items: NotRequired[int]
    capacity_of_knapsack: FiniteFloat
    min_speed: FiniteFloat
    max_speed: FiniteFloat
    renting_ratio: FiniteFloat
    edge_weight_type: NotRequired[str | None]
    nodes: Annotated[list[_Node], FailFast()]
    items: Annotated[list[_Item], FailFast()]


def parse_ttplib(content: object) -> Instance:
    """The instance in the parsed JSON of `ttplib`. An InputError names the key at fault."""
    try:
        document: Any = TypeAdapter(_Document).validate_python(content)
    except ValidationError as error:
        raise input_error(error.errors()[0]) from None
    cities = _listing(document, "nodes", "dimension", list(_Node.__annotations__))
    items = _listing(document, "items", "number_of_items", list(_Item.__annotations__))
    fields = {field: "" if document.get(key) is None else document[key] for field, key in _KEYS.items()}
    try:
        return assemble(cities, items, fields)
    except InputError as error:
        field = (_KEYS | {"coordinates": "nodes"}).get(str(error.field), error.field)
        raise InputError(error.reason, field=field) from None


def _listing(document: Any, key: str, count_key: str, columns: list[str]) -> Listing:
    entries = document[key]
    if document.get(count_key, len(entries)) != len(entries):
        raise InputError(f"is {document[count_key]}, but `{key}` holds {len(entries)}", field=count_key)
    rows = np.column_stack([[entry[column] for entry in entries] for column in columns])
    return Listing(rows, lambda row, reason: InputError(reason, field=f"{key}[{row}]"))
