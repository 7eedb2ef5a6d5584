"""Guessing what a file is for, where a user drops several without saying."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from ccttp.formats.instance import is_ttp
from ccttp.formats.sheets.kinds import SheetKind, kind_of_sheet
from ccttp.formats.sheets.options import SheetOptions
from ccttp.formats.sheets.sources import Text, opened, sheets_of
from ccttp.formats.sheets.times import with_hours
from ccttp.formats.sheets.trimming import trimmed
from ccttp.formats.sites.routing_tools import answer_in
from ccttp.model.errors import InputError

Kind: TypeAlias = Literal["instance"] | SheetKind
_BY_PRECEDENCE: tuple[Kind, ...] = ("sites", "values", "table", "distances")


def kind_of(data: Any) -> Kind:
    content = opened(data, SheetOptions())
    if isinstance(content, Text) and is_ttp(content):
        return "instance"
    if isinstance(content, Mapping) and {"sites", "nodes", "item_cities", "capacity"} & set(content):
        return "instance"
    if answer_in(content):
        return "distances"
    kinds = set()
    for build in sheets_of(content, SheetOptions())[0].values():
        try:
            kinds.add(kind_of_sheet(trimmed(with_hours(build()))[0]))
        except InputError:
            continue
    return next((kind for kind in _BY_PRECEDENCE if kind in kinds), "table")
