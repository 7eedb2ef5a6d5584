"""Errors and untrusted text, as one line for a user."""

from collections.abc import Iterable, Mapping
from typing import Any

from ccttp.model.errors import InputError, described
from ccttp.model.instance import one_line
from ccttp.model.validation import input_error, summary

__all__ = ["described", "input_errors", "one_line", "summary"]


def input_errors(complaints: Iterable[Mapping[str, Any]]) -> list[InputError]:
    """An InputError for each entry of pydantic's `errors()`, naming the field as the user wrote it."""
    return [input_error(complaint) for complaint in complaints]
