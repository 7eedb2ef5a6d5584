"""Pydantic's complaints about a spec, as InputErrors that name the field the way the user wrote it."""

from collections.abc import Mapping, Sequence
from typing import Any

from ccttp.model.errors import InputError

# Pydantic puts the chosen member's tag into the path below these fields, though it is no input key.
TAGGED_FIELDS = ("scenarios", "algorithm", "algorithms")
UNION_TAGS = ("for all", "for each", "its own", "by number", "by name")
MAX_LISTED = 5


def input_error(complaint: Mapping[str, Any]) -> InputError:
    """The InputError for one entry of `ValidationError.errors()`."""
    path = list(complaint["loc"])
    if len(path) > 1 and path[0] in TAGGED_FIELDS:
        tag = 2 if isinstance(path[1], int) else 1
        del path[tag : tag + 1]
    path = [part for part in path if part not in UNION_TAGS]
    context = complaint.get("ctx", {})
    reason = complaint["msg"].removeprefix("Value error, ").removeprefix("Input ")
    match complaint["type"]:
        case "extra_forbidden":
            reason = "unknown key"
        case "missing":
            reason = "is required"
        case "model_type" | "model_attributes_type" | "dict_type":
            reason = "should be a JSON object"
        case "union_tag_not_found":
            path.append(context["discriminator"].strip("'"))
            reason = "is required"
        case "union_tag_invalid":
            path.append(context["discriminator"].strip("'"))
            reason = f"should be one of {context['expected_tags']}, not {context['tag']!r}"
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
    return InputError(reason, field=field.removeprefix(".") or None)


def summary(errors: Sequence[InputError]) -> str:
    """One line for several errors."""
    more = [f"and {len(errors) - MAX_LISTED} more"] if len(errors) > MAX_LISTED else []
    return "; ".join([*map(str, errors[:MAX_LISTED]), *more])
