"""A solution, as users write it and as the searches hold it."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field, StrictInt, ValidationInfo, field_validator, model_validator

from ccttp.model.arrays import Flags, Ints
from ccttp.model.base import Model
from ccttp.model.errors import InputError

FlagOrder = Literal["items", "tour"]


class Solution(Model):
    """A tour and a packing. A whole result is accepted as input too, and its other fields are ignored."""

    tour: list[StrictInt] = Field(
        fail_fast=True, description="Each visited city once, starting at city 1. It may end there too."
    )
    items: list[StrictInt] = Field(fail_fast=True, description="The packed items, or a 0 or 1 for each item.")
    flag_order: FlagOrder = Field(
        default="items",
        exclude_if=lambda order: order == "items",
        repr=False,
        description="`tour` if the zeros and ones follow the tour, with each city's items by number.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_result(cls, given: object) -> object:
        if isinstance(given, BaseModel) and not isinstance(given, Solution):
            given = dict(given)
        if isinstance(given, Mapping) and "tour" not in given and isinstance(given.get("solution"), Mapping):
            given = given["solution"]
        if isinstance(given, Mapping) and "objective" in given:
            return {key: given[key] for key in cls.model_fields if key in given}
        return given

    @field_validator("tour", "items", mode="before")
    @classmethod
    def _as_integers(cls, numbers: object, info: ValidationInfo) -> object:
        if isinstance(numbers, np.ndarray):
            numbers = numbers.tolist()
        if not isinstance(numbers, list | tuple) or (kinds := set(map(type, numbers))) <= {int}:
            return numbers
        if info.field_name == "items" and kinds <= {bool, np.bool_}:
            return list(map(int, numbers))
        is_whole = (isinstance(each, float | np.number) and float(each).is_integer() for each in numbers)
        return [int(each) if whole else each for each, whole in zip(numbers, is_whole, strict=True)]

    @field_validator("tour")
    @classmethod
    def _left_open(cls, tour: list[int]) -> list[int]:
        return tour[:-1] if len(tour) > 1 and tour[-1] == tour[0] else tour

    @property
    def has_flags(self) -> bool:
        """Whether `items` is a 0 or 1 for each item. A list of numbers never has a 0 or a repeat."""
        return self.items not in ([], [1]) and set(self.items) <= {0, 1}

    def item_numbers(self, item_cities: Ints, field: str) -> list[int]:
        """The numbers of the packed items, given each item's city. The tour must already be checked."""
        if not self.has_flags:
            return self.items
        if len(self.items) != len(item_cities):
            reason = (
                f"this row has a 0 or 1 for {len(self.items)} items, but the instance has {len(item_cities)}"
            )
            raise InputError(reason, field=field)
        numbers = np.arange(1, len(item_cities) + 1)
        if self.flag_order == "tour":
            positions = np.zeros(max(*self.tour, item_cities.max()) + 1, dtype=np.int64)
            positions[self.tour] = np.arange(1, len(self.tour) + 1)
            numbers = numbers[np.argsort(positions[item_cities], kind="stable")]
            if not positions[item_cities].all():
                raise InputError("flags can follow only a tour of all cities that have items", field=field)
        return sorted(numbers[np.array(self.items, dtype=np.bool_)].tolist())


class Plan(NamedTuple):
    """A solution as arrays: cities from 0, and a flag for each item."""

    tour: Ints
    packed: Flags

    def solution(self) -> Solution:
        return Solution(tour=(self.tour + 1).tolist(), items=(np.flatnonzero(self.packed) + 1).tolist())
