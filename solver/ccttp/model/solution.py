"""A solution, as users write it and as the searches hold it."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, StrictInt, ValidationInfo, field_validator, model_validator

from ccttp.model.arrays import Flags, Ints
from ccttp.model.base import Model
from ccttp.model.errors import InputError

FlagOrder = Literal["items", "tour"]


class _Part(Model):
    """Unknown keys are ignored, so that a result's tours can be given as they are."""

    model_config = ConfigDict(extra="ignore", from_attributes=True)


class GivenTrip(_Part):
    """What a vehicle collects between two unloadings."""

    stops: list[int] = Field(min_length=1, fail_fast=True, description="The sites served, in order.")
    items: list[int] = Field(fail_fast=True, description="The items taken at those sites.")
    unload_at: int | None = Field(
        default=None, description="The city where it ends. Needed if there is a choice."
    )


class GivenTour(_Part):
    """One vehicle's day."""

    vehicle: str = Field(description="Its name, such as `van 2`, or `vehicle 1` if it was given none.")
    trips: list[GivenTrip] = Field(fail_fast=True)


class Solution(Model):
    """A tour and a packing, or a fleet's `tours`. A whole result will do: its figures are ignored."""

    # With `tours`, the other two keys may be left out.
    model_config = ConfigDict(json_schema_extra=lambda schema: schema.pop("required", None) and None)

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
    tours: list[GivenTour] | None = Field(
        default=None,
        fail_fast=True,
        exclude_if=lambda tours: tours is None,
        description="For a fleet, an entry for each vehicle that is used. `tour` and `items` follow from it.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_result(cls, given: object) -> object:
        if isinstance(given, BaseModel) and not isinstance(given, Solution):
            given = dict(given)
        if isinstance(given, Mapping) and "tour" not in given and isinstance(given.get("solution"), Mapping):
            given = given["solution"]
        if isinstance(given, Mapping) and "objective" in given:
            given = {key: given[key] for key in cls.model_fields if key in given}
        if isinstance(given, Mapping) and given.get("tours") is not None:
            return {"tour": [], "items": [], **given}
        return given

    @model_validator(mode="after")
    def _agrees_with_its_tours(self) -> Self:
        if self.tours is not None:
            trips = [trip for tour in self.tours for trip in tour.trips]
            tour = [city for trip in trips for city in (1, *trip.stops)] or [1]
            items = sorted(item for trip in trips for item in trip.items)
            # City 1 may be a site, and so the last stop, which `_left_open` takes for a return.
            if self.tour not in ([], self._left_open(tour)) or sorted(self.items) not in ([], items):
                raise ValueError("`tour` and `items` differ from `tours`; with `tours`, leave both out")
            vars(self).update(tour=tour, items=items)
        return self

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


class TripPlan(NamedTuple):
    stops: Ints
    unload_at: int  # NOWHERE if the tour ends at this trip's last stop


class TourPlan(NamedTuple):
    vehicle: str
    trips: tuple[TripPlan, ...]


class Plan(NamedTuple):
    """A solution as arrays: cities from 0, and a flag for each item. Only a fleet's has `tours`."""

    tour: Ints
    packed: Flags
    tours: tuple[TourPlan, ...] | None = None

    @classmethod
    def of_fleet(cls, tours: Iterable[TourPlan], packed: Flags) -> Self:
        """Its `tour` has city 0 before every trip, so that nobody takes it for one vehicle's."""
        tours = tuple(tours)
        parts = [part for tour in tours for trip in tour.trips for part in ([0], trip.stops)]
        return cls(np.concatenate(parts or [[0]]).astype(np.int32), packed, tours)

    @property
    def stops(self) -> Ints:
        """The cities that are visited. For a fleet they are the sites, among which city 0 may be."""
        if self.tours is None:
            return self.tour
        return np.concatenate([self.tour[:0], *(trip.stops for tour in self.tours for trip in tour.trips)])

    def solution(self, item_cities: Ints) -> Solution:
        items = np.flatnonzero(self.packed)
        if self.tours is None:
            return Solution(tour=(self.tour + 1).tolist(), items=(items + 1).tolist())

        def given(trip: TripPlan) -> GivenTrip:
            taken = items[np.isin(item_cities[items] - 1, trip.stops)]
            return GivenTrip(
                stops=(trip.stops + 1).tolist(),
                items=(taken + 1).tolist(),
                unload_at=trip.unload_at + 1 or None,
            )

        tours = [GivenTour(vehicle=tour.vehicle, trips=list(map(given, tour.trips))) for tour in self.tours]
        return Solution.model_validate({"tours": tours})


def indices_of(numbers: list[int], count: int, noun: str, field: str) -> Ints:
    """Distinct numbers from 1 to `count`, as indices from 0."""
    for number in (min(numbers), max(numbers)) if numbers else ():
        if not 1 <= number <= count:
            raise InputError(f"there is no {noun} {number}: the instance has {count}, from 1", field=field)
    indices = np.array(numbers, dtype=np.int32) - np.int32(1)
    repeated = np.flatnonzero(np.bincount(indices) > 1)
    if repeated.size:
        raise InputError(f"{noun} {repeated[0] + 1} appears more than once", field=field)
    return indices
