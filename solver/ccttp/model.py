"""The base of every pydantic model that users write."""

from pydantic import BaseModel, ConfigDict


class Model(BaseModel):
    """Immutable, with unknown keys, NaN and infinity refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
