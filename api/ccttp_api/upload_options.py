"""How to read an upload: the library's options, as query parameters or as the fields of a form."""

from copy import copy
from typing import Annotated, Any, get_origin

from fastapi import Query
from pydantic import BaseModel, Field, ValidationError, create_model

from ccttp import InputError
from ccttp.hosting.files import InstanceOptions, TableOptions, columns_of, hours_of, options_of
from ccttp.hosting.messages import input_errors
from ccttp_api.uploads import Upload

MAX_TIME_LENGTH = 100


def _parameters(options: type[BaseModel], **more: Any) -> Any:
    """A model with the fields of `options` that takes text for a number, since a query has only text."""
    fields: dict[str, Any] = {
        name: (field.annotation, copy(field)) for name, field in options.model_fields.items()
    }
    return create_model(f"{options.__name__}Query", **(fields | more))


InstanceParameters = _parameters(
    InstanceOptions,
    columns=(
        list[str],
        Field(default=[], description="The column for a role, as ROLE=HEADING, such as `value=Erlös`."),
    ),
    places=(list[str], copy(InstanceOptions.model_fields["places"])),
    stop_time=(
        str | None,
        Field(
            default=None, description="How long a stop takes where the file gives no time, such as `10min`."
        ),
    ),
)
TableParameters = _parameters(
    TableOptions,
    history=(bool, Field(default=False, description="The rows are observations, so cells may be blank.")),
)
InstanceQuery = Annotated[InstanceParameters, Query()]  # type: ignore[valid-type]
TableQuery = Annotated[TableParameters, Query()]  # type: ignore[valid-type]


def instance_options(query: BaseModel, upload: Upload) -> tuple[InstanceOptions, float]:
    """The options for reading an instance, from the query and the form, and the time of a stop, or 0."""
    given = _given(query, upload)
    stop_time = hours_at("stop_time", given.pop("stop_time", "0"))
    return options_of(InstanceOptions, given | {"columns": columns_of(given.get("columns", ()))}), stop_time


def hours_at(field: str, text: str) -> float:
    """The hours in a time as people write it. Raises InputError, naming `field`."""
    try:
        if len(text) > MAX_TIME_LENGTH:
            raise InputError(f"a time has at most {MAX_TIME_LENGTH} characters")
        return hours_of(text)
    except InputError as error:
        raise InputError(error.reason, field=field) from None


def table_options(query: BaseModel, upload: Upload) -> tuple[TableOptions, bool]:
    """The options for reading a table, from the query and the form, and whether the table is a history."""
    given = _given(query, upload)
    is_history = given.pop("history", False)
    return options_of(TableOptions, given), is_history


def _given(query: BaseModel, upload: Upload) -> dict[str, Any]:
    fields = type(query).model_fields
    in_form = {
        name: texts if get_origin(fields[name].annotation) is list else texts[-1]
        for name, texts in upload.fields.items()
        if name in fields and any(texts)
    }
    try:
        return type(query).model_validate(dict(query) | in_form).model_dump(exclude_defaults=True)
    except ValidationError as error:
        raise input_errors(error.errors())[0] from None
