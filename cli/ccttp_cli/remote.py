"""What the commands that talk to a service share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from ccttp_cli.errors import BadInputError, ServiceError, bad_input

if TYPE_CHECKING:
    from ccttp_cli.client import Client

tag_option = click.option(
    "--tag",
    "tags",
    multiple=True,
    metavar="TAG",
    help="With --server: a tag by which lists can be filtered. May be repeated.",
)


@contextmanager
def connected(url: str) -> Iterator["Client"]:
    """A client whose errors end the command with one message."""
    from ccttp_cli.client import Client, ServerError

    try:
        with bad_input(), Client(url) as client:
            yield client
    except ServerError as error:
        if error.status == 404:
            raise BadInputError(str(error)) from None
        raise ServiceError(f"{error}; set CCTTP_API_KEY" if error.status == 401 else str(error)) from None
