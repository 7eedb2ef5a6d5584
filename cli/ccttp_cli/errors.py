"""How a command fails: one message, and an exit status that says whose fault it is."""

import re
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import click


class BadInputError(click.ClickException):
    exit_code = 2


class ServiceError(click.ClickException):
    """The input is sound, but the machine or a server does not allow it."""

    exit_code = 1


class UnservedError(click.ClickException):
    """The best solution was printed and written, but it does not serve all that is required."""

    exit_code = 3


@contextmanager
def bad_input(path: Path | None = None, flags: Mapping[str, str] | None = None) -> Iterator[None]:
    """Turn the library's refusals into BadInputError, naming the file that they are about."""
    from pydantic import ValidationError

    from ccttp import InputError
    from ccttp.hosting.messages import input_errors, summary

    place = f"{path}: " if path else ""
    try:
        yield
    except InputError as error:
        is_flag = error.line is None and error.field in (flags or ())
        message = f"`{error.field}`: {error.reason}" if is_flag else str(error)
        raise BadInputError(place + with_flags(message, flags)) from None
    except ValidationError as error:
        raise BadInputError(place + summary(input_errors(error.errors()))) from None
    except OSError as error:
        if path is None:
            raise
        raise BadInputError(f"{place}{error.strerror or error}") from None


def with_flags(message: str, flags: Mapping[str, str] | None) -> str:
    """The message, with each option that the library names in backticks replaced by its flag."""
    return re.sub(r"`(\w+)`", lambda found: (flags or {}).get(found[1], found[0]), message)


@contextmanager
def failing_algorithm(name: str) -> Iterator[None]:
    """If the algorithm raises, print the traceback for its author, and a message that names the algorithm."""
    from ccttp import InputError
    from ccttp.hosting.messages import described

    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not (error.field or "").startswith("offer"):
            raise
        traceback.print_exc()
        raise ServiceError(f"the algorithm {name} failed: {described(error)}") from None


@contextmanager
def server_extra() -> Iterator[None]:
    """Turn a failed import of something from the `server` extra into advice on installing it."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise ServiceError(
            f"this command needs the server extra ({error.name} is missing); "
            "in ccttp's folder, run: pip install '.[server]'"
        ) from None
