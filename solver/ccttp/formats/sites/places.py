"""The sites of a sheet that the option `places` names: a tip or a second yard, which holds no item."""

from collections.abc import Iterable, Iterator, Sequence

from ccttp.formats.sheets.names import suggestion
from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError
from ccttp.model.pins import name_key


def cities_of(places: Iterable[int | str], names: Sequence[str]) -> Iterator[int]:
    """The places' cities, from 1, given each city's name. They are found as a vehicle's places are."""
    keys: list[str] = []
    for place in places:
        keys, key = keys or list(map(name_key, names)), name_key(str(place))
        is_number = key.isdecimal() and len(key) < 16
        if isinstance(place, str) and key and key in keys:
            if keys.count(key) > 1:
                raise InputError(f"several sites are called {excerpt(place)}; give a number", field="places")
            yield keys.index(key) + 1
        elif isinstance(place, str) and (not is_number or any(map(str.isdecimal, keys))):
            raise InputError(f"there is no site {excerpt(place)}{suggestion(place, names)}", field="places")
        elif not 1 <= int(key) <= len(names):
            raise InputError(f"there is no site {place}: the sheet has {len(names)}, from 1", field="places")
        else:
            yield int(key)
