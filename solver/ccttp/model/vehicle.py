"""Vehicles: how much each holds, how its load slows it, when and where it works, and what it costs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ccttp.model.arrays import Floats
from ccttp.model.base import Model, NumberOrName

# A load fits up to this share above the capacity: in floating point 0.1 + 0.2 exceeds 0.3.
CAPACITY_TOLERANCE = 1e-12
MAX_VEHICLES, MAX_TYPES, MAX_TRIPS, MAX_UNLOADING_PLACES = 10_000, 200, 1000, 100
# In place of a city: the tour ends where it is.
NOWHERE = -1

_Amount = Annotated[float, Field(ge=0, le=1e18)]
_Positive = Annotated[float, Field(ge=1e-18, le=1e18)]


def _as_list(places: object) -> object:
    return [places] if isinstance(places, str | int | np.integer) else places


class Speeds(NamedTuple):
    """The speed under a load W is v_max − νW. `algorithms/kernels/pace.py` is the compiled twin."""

    least: float
    greatest: float
    slowdown: float  # ν, the speed lost for each unit of load

    @classmethod
    def between(cls, least: float, greatest: float, capacity: float) -> Self:
        return cls(least, greatest, (greatest - least) / capacity)

    def at(self, loads: Floats) -> Floats:
        """The speed under each load. Beyond the capacity it stays the least speed."""
        return np.maximum(self.greatest - self.slowdown * loads, self.least)


class Vehicle(Model):
    """One kind of vehicle. Places are cities, by number or name. Times are in the instance's unit."""

    name: str | None = Field(default=None, min_length=1, max_length=100, pattern=r"^[^\x00]*$")
    count: int = Field(
        default=1,
        ge=1,
        le=MAX_VEHICLES,
        description="How many there are. One that is not needed costs nothing.",
    )
    capacity: _Positive | None = Field(default=None, description="If absent, the instance's.")
    max_speed: _Positive | None = Field(default=None, description="When empty. If absent, the instance's.")
    min_speed: _Positive | None = Field(
        default=None, description="When full. If absent, the instance's, but no more than `max_speed`."
    )
    rent: _Amount | None = Field(
        default=None, description="For each unit of time from leaving to ending. If absent, the instance's."
    )
    distance_cost: _Amount = Field(default=0, description="For each unit of distance.")
    fixed_cost: _Amount = Field(default=0, description="For being used at all.")
    start: NumberOrName = 1
    end: NumberOrName | None = Field(default=None, description="If absent, the start.")
    returns: bool = Field(default=True, description="If false, the tour ends at its last stop.")
    start_time: _Amount = Field(default=0, description="When it leaves the start.")
    max_duration: _Positive | None = Field(default=None, description="The length of its shift.")
    max_trips: int = Field(default=1, ge=1, le=MAX_TRIPS)
    unload_at: Annotated[list[NumberOrName], BeforeValidator(_as_list)] | None = Field(
        default=None,
        min_length=1,
        max_length=MAX_UNLOADING_PLACES,
        description="The places at one of which every trip ends. If absent, the end.",
    )
    unload_time: _Amount = Field(default=0, description="How long unloading takes, within the shift.")

    @model_validator(mode="after")
    def _has_an_end_only_if_it_returns(self) -> Self:
        if self.end is not None and not self.returns:
            raise ValueError("a vehicle with `returns: false` ends at its last stop, so it can have no `end`")
        return self


@dataclass(frozen=True, eq=False)
class VehicleType:
    """A `Vehicle` with all defaults filled in, and its places as cities from 0."""

    capacity: float
    speeds: Speeds
    rent: float
    names: tuple[str, ...] = ()  # one for each vehicle of this type
    distance_cost: float = 0.0
    fixed_cost: float = 0.0
    start: int = 0
    end: int = 0  # NOWHERE if it does not return
    start_time: float = 0.0
    max_duration: float = math.inf
    max_trips: int = 1
    unload_at: tuple[int, ...] = (0,)
    unloads_last: bool = True  # false if its last trip ends at its last stop, with the load still on board
    unload_time: float = 0.0

    @cached_property
    def limit(self) -> float:
        """The largest load that fits."""
        return self.capacity * (1 + CAPACITY_TOLERANCE)

    @cached_property
    def safe_limit(self) -> float:
        """A load up to this fits in whatever order a search adds its weights up."""
        return self.capacity * (1 + CAPACITY_TOLERANCE / 2)

    @cached_property
    def sure_overflow(self) -> float:
        """A load from this on overflows in whatever order a search adds its weights up."""
        return self.capacity * (1 + 2 * CAPACITY_TOLERANCE)
