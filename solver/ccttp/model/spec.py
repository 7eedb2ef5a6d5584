"""A problem's spec."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from ccttp.model.base import MAX_INTEGER, Model
from ccttp.model.objectives import ObjectiveName
from ccttp.model.scenarios import ScenarioSpec

# These keys are left out of a dump at their defaults, so that a request keeps its idempotency digest.
Visit = Annotated[
    Literal["all", "packed"],
    Field(
        exclude_if=lambda visit: visit == "all",
        description="`packed`: the tour holds city 1 and just the cities where something is taken.",
    ),
]
_Pin = Annotated[
    Annotated[int, Field(ge=1, le=MAX_INTEGER), Tag("by number")]
    | Annotated[str, Field(pattern=r"^[^\x00]*$"), Tag("by name")],
    Discriminator(lambda pin: "by name" if isinstance(pin, str) else "by number"),
]
Pins = Annotated[
    list[_Pin],
    BeforeValidator(lambda numbers: numbers.tolist() if hasattr(numbers, "tolist") else numbers),
    Field(exclude_if=lambda numbers: not numbers),
]


class ProblemSpec(Model):
    """What turns an instance into a problem: the uncertainty, the constraints and the objective."""

    scenarios: ScenarioSpec | None = Field(default=None, description="If absent, the instance's weights.")
    alpha: float = Field(
        default=0.8, gt=0, le=1, description="The load must fit with at least this probability."
    )
    objective: ObjectiveName = "weighted"
    visit: Visit = "all"
    required_items: Pins = Field(
        default=[], description="Items that must be packed, besides the instance's: by number, name or city."
    )
    excluded_items: Pins = Field(
        default=[], description="Items that must not be packed: by number, name or city."
    )
