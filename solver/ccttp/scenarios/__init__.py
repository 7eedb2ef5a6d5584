"""The kinds of scenario set. A new kind is one module, and its class in the union below."""

from typing import Annotated

from pydantic import Field

from ccttp.scenarios.explicit import Explicit
from ccttp.scenarios.shifted import Shifted

ScenarioSpec = Annotated[Shifted | Explicit, Field(discriminator="kind")]
