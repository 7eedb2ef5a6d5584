"""An exception that cannot be unpickled breaks the process pool that it is raised in."""

import importlib
import pickle
import pkgutil

import pytest

from ccttp_cli.client import ServerError
from ccttp_store.errors import NotFoundError

PACKAGES = ("ccttp_api", "ccttp_cli", "ccttp_migrations", "ccttp_store", "ccttp_worker")
# Importing these runs them.
SCRIPTS = ("ccttp_cli.__main__", "ccttp_migrations.env")
ARGUMENTS = {ServerError: ("the queue is full", 429), NotFoundError: ("job", "7")}


def exception_classes():
    for package in map(importlib.import_module, PACKAGES):
        inside = (each.name for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}."))
        for name in sorted({package.__name__, *inside} - {*SCRIPTS}):
            for thing in vars(importlib.import_module(name)).values():
                if isinstance(thing, type) and issubclass(thing, BaseException) and thing.__module__ == name:
                    yield thing


@pytest.mark.parametrize("kind", list(exception_classes()))
def test_an_exception_survives_pickling_with_its_message_and_attributes(kind):
    error = kind(*ARGUMENTS.get(kind, ["the reason"]))
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))
