"""Required and excluded items, as people give them: by number, by name, or by their city's name."""

import difflib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_NAME, Instance, plain_name


def item_numbers(instance: Instance, pins: Sequence[int | str], field: str) -> list[int]:
    """The pins' item numbers. A string may list several, with commas. A city's name means all its items."""
    numbers = [pin for pin in pins if not isinstance(pin, str)]
    if texts := [pin for pin in pins if isinstance(pin, str)]:
        names = _ItemNames(instance, field)
        numbers += [number for text in texts for number in names.listed_in(text)]
    return numbers


class _ItemNames:
    def __init__(self, instance: Instance, field: str) -> None:
        self._instance, self._field = instance, field
        self._items: dict[str, list[int]] = defaultdict(list)
        self._cities: dict[str, list[int]] = defaultdict(list)
        for number, name in enumerate(instance.item_names, 1):
            self._items[name_key(name)].append(number)
        for number, city in enumerate(instance.item_cities.tolist() if instance.city_names else (), 1):
            self._cities[name_key(instance.city_names[city - 1])].append(number)
        self._most_parts = 1 + max((name.count(",") for name in (*self._items, *self._cities)), default=0)
        # Where names are numbers, a mistyped one must not pass for an item's own number.
        self._takes_numbers = not any(name.isdecimal() for name in (*self._items, *self._cities))

    def listed_in(self, text: str) -> Iterator[int]:
        parts, first = [part for part in text.split(",") if part.strip()], 0
        while first < len(parts):
            # A name may hold commas itself.
            lengths = range(min(self._most_parts, len(parts) - first), 1, -1)
            length = next((each for each in lengths if self._knows(",".join(parts[first : first + each]))), 1)
            yield from self._named(",".join(parts[first : first + length]).strip())
            first += length

    def _knows(self, name: str) -> bool:
        return name_key(name) in self._items or name_key(name) in self._cities

    def _named(self, name: str) -> list[int]:
        key, instance = name_key(name), self._instance
        if key in self._items:
            items = self._items[key]
            exact = [item for item in items if instance.item_names[item - 1] == name]
            return exact or items
        if key in self._cities:
            return self._cities[key]
        if self._takes_numbers and key.isdecimal() and len(key) < 16:
            return [int(key)]
        known = [*instance.item_names[:1000], *instance.city_names[:1000]]
        if not known:
            reason = f"the instance has no names, so give an item's number in place of {name[:MAX_NAME]!r}"
            raise InputError(reason, field=self._field)
        close = difflib.get_close_matches(name[:MAX_NAME], known, 1)
        hint = (
            ""
            if not close
            else "; that city has none"
            if name_key(close[0]) == key
            else f"; is it {close[0]!r}?"
        )
        raise InputError(f"there is no item {name[:MAX_NAME]!r}{hint}", field=self._field)


def name_key(name: str) -> str:
    return unicodedata.normalize("NFC", plain_name(name)).casefold().replace(", ", ",")
