"""The base of every pydantic model that users write."""

from pydantic import BaseModel, ConfigDict

# The largest integer that JSON readers which use doubles keep exactly.
MAX_INTEGER = 2**53 - 1


class Model(BaseModel):
    """Immutable, with unknown keys, NaN and infinity refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
