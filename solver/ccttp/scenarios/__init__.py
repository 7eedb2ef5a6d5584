"""The kinds of scenario set. A new kind is one module, and its class in the union below."""

from typing import Annotated

from pydantic import Field

from ccttp.scenarios.explicit import Explicit
from ccttp.scenarios.sampled import Sampled
from ccttp.scenarios.shifted import Shifted
from ccttp.scenarios.stored import Stored

ScenarioSpec = Annotated[Shifted | Explicit | Sampled | Stored, Field(discriminator="kind")]
