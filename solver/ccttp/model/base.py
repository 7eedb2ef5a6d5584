"""The bases of the pydantic models: `Model` for what users write, and `Report` for what they read."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Discriminator, Field, GetCoreSchemaHandler, Tag
from pydantic_core import CoreSchema, PydanticKnownError, core_schema

# The largest integer that JSON readers which use doubles keep exactly.
MAX_INTEGER = 2**53 - 1
NumberOrName = Annotated[
    Annotated[int, Field(ge=1, le=MAX_INTEGER), Tag("by number")]
    | Annotated[str, Field(pattern=r"^[^\x00]*$"), Tag("by name")],
    Discriminator(lambda given: "by name" if isinstance(given, str) else "by number"),
]


class Model(BaseModel):
    """Immutable input. It refuses unknown keys, and NaN, infinity, text or a boolean given as a number."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        _only_numbers(handler.resolve_ref_schema(schema))
        return schema


class Report(BaseModel):
    """Output. Unknown keys are ignored, so that a program can read what a later version reports."""

    model_config = ConfigDict(frozen=True, defer_build=True)


def of_a_fleet(description: str) -> Any:
    """A report's field that is left out of a dump while it is None, as it is for other problems."""
    return Field(
        default=None, exclude_if=lambda value: value is None, description=f"Only for a fleet. {description}"
    )


def _only_numbers(node: Any) -> None:
    """Make a schema's numbers strict, in place. Strict mode would also refuse tuples, NumPy ints and 1e6."""
    if isinstance(node, list | tuple):
        for child in node:
            _only_numbers(child)
    elif isinstance(node, dict):
        if node.get("type") in ("float", "bool"):
            node["strict"] = True
        elif node.get("type") == "int" and "strict" not in node:
            inner: Any = node | {"strict": False}
            node.clear()
            node.update(core_schema.no_info_before_validator_function(_not_text_or_boolean, inner))
        else:
            _only_numbers([child for key, child in node.items() if key not in ("default", "metadata")])


def _not_text_or_boolean(value: object) -> object:
    if isinstance(value, str | bool):
        raise PydanticKnownError("int_type")
    return value
