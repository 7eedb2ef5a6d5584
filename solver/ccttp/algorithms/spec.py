"""An algorithm in a spec: an object, a class, or the name of an installed one with its parameters."""

import functools
import operator
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Discriminator, GetCoreSchemaHandler, GetJsonSchemaHandler, Tag, TypeAdapter
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, PydanticKnownError, core_schema

from ccttp.algorithms import BUILT_IN, registry
from ccttp.search.algorithm import Algorithm


def _validated(given: object) -> Algorithm:
    if isinstance(given, type) and issubclass(given, Algorithm):
        given = given.model_validate({})
    if isinstance(given, Algorithm):
        if any(given.name == each.name and type(given) is not type(each) for each in BUILT_IN):
            raise ValueError(f"{given.name!r} is the name of a built-in algorithm; give yours another")
        return given
    if not isinstance(given, Mapping):
        raise PydanticKnownError("model_attributes_type")
    if "name" not in given:
        raise PydanticKnownError("union_tag_not_found", {"discriminator": "'name'"})
    name, known = given["name"], registry.names()
    if name not in known:
        context = {"discriminator": "'name'", "tag": str(name), "expected_tags": ", ".join(map(repr, known))}
        raise PydanticKnownError("union_tag_invalid", context)
    return _under_its_name(registry.load(name)).validate_python({name: given})[name]


@functools.cache
def _under_its_name(kind: type[Algorithm]) -> TypeAdapter[dict[str, Algorithm]]:
    """A validator of {name: parameters}. The key puts the name in an error's path, as a tagged union does."""
    return TypeAdapter(dict[str, kind])  # type: ignore[valid-type]


class _AnyAlgorithm:
    """Validates as the union of all installed algorithms. Pydantic's own unions have fixed members."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        by_its_own_class = core_schema.simple_ser_schema("any")
        return core_schema.no_info_plain_validator_function(_validated, serialization=by_its_own_class)

    def __get_pydantic_json_schema__(self, _: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        members = (Annotated[kind, Tag(name)] for name, kind in registry.usable().items())
        union: Any = functools.reduce(operator.or_, members)
        schema = handler(TypeAdapter(Annotated[union, Discriminator(lambda _: None)]).core_schema)
        mapping = dict(zip(registry.usable(), (each["$ref"] for each in schema["oneOf"]), strict=True))
        return schema | {"discriminator": {"propertyName": "name", "mapping": mapping}}


AlgorithmSpec = Annotated[Algorithm, _AnyAlgorithm()]
