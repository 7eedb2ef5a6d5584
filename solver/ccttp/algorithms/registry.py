"""The installed algorithms: those that packages name under the entry-point group `ccttp.algorithms`.

A package is imported only when its algorithm is asked for, so a slow or a broken one troubles no other run.
"""

import functools
import inspect
from collections import defaultdict
from importlib.metadata import EntryPoint, entry_points

from ccttp.algorithms import BUILT_IN
from ccttp.model.errors import InputError, described
from ccttp.search.algorithm import Algorithm

GROUP = "ccttp.algorithms"


def names() -> list[str]:
    """The names of the installed algorithms, with the built-in ones first."""
    built_in = [algorithm.name for algorithm in BUILT_IN if algorithm.name in _entries()]
    return built_in + sorted(_entries().keys() - built_in)


def load(name: str) -> type[Algorithm]:
    """The class of one of `names()`. Raises InputError, with the reason, where it cannot be used."""
    found = _load(name)
    if isinstance(found, str):
        raise InputError(f"the algorithm {name!r} cannot be used: {found}")
    return found


def usable() -> dict[str, type[Algorithm]]:
    """The class of each installed algorithm that loads, by name. This imports every plug-in."""
    return {name: found for name in names() if not isinstance(found := _load(name), str)}


def unusable() -> dict[str, str]:
    """The reason why each installed algorithm that fails to load cannot be used, by name."""
    return {name: found for name in names() if isinstance(found := _load(name), str)}


@functools.cache
def _entries() -> dict[str, list[EntryPoint]]:
    entries = defaultdict(list)
    for entry in entry_points(group=GROUP):
        entries[entry.name].append(entry)
    # No plug-in replaces a built-in algorithm, or results under its name could be anyone's.
    return {
        name: [entry for entry in rivals if _package(entry) == "ccttp"] or rivals
        for name, rivals in entries.items()
    }


def _package(entry: EntryPoint) -> str:
    return entry.dist.name if entry.dist else "unknown"


@functools.cache
def _load(name: str) -> type[Algorithm] | str:
    entry, *rivals = _entries()[name]
    if rivals:
        return f"the packages {' and '.join(sorted(map(_package, (entry, *rivals))))} both have that name"
    origin = f"{entry.value} of the package {_package(entry)}"
    try:
        found = entry.load()
        if not (isinstance(found, type) and issubclass(found, Algorithm)):
            return f"{origin} is no subclass of ccttp.Algorithm"
        if inspect.isabstract(found):
            return f"{origin} has no method `search`"
        if found.model_fields["name"].default != name:
            return f"{origin} must have {name!r} as the default of its `name`"
        # The service describes every algorithm, and one that cannot be described must not stop it.
        found.model_json_schema()
    except (Exception, SystemExit) as error:
        return f"loading {origin} raised {described(error)}"
    return found
