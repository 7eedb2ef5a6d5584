"""What the commands that list and delete have in common: their options, and how they print."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ccttp_cli.inputs import json_option

if TYPE_CHECKING:
    from pydantic import BaseModel

    from ccttp_cli.states import Deletion

Command = TypeVar("Command", bound=Callable[..., Any])
Entry = TypeVar("Entry", bound="BaseModel")

AGE_UNITS = {"m": "minutes", "h": "hours", "d": "days", "w": "weeks"}


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def moment(text: str) -> datetime:
    """The moment that a text gives, either in local time or as an age such as 12h."""
    try:
        if age := re.fullmatch(r"(\d+)([mhdw])", text):
            return datetime.now(UTC) - timedelta(**{AGE_UNITS[age[2]]: int(age[1])})
        return datetime.fromisoformat(text).astimezone()
    except (ValueError, OverflowError):
        raise ValueError(
            "must look like 2026-03-01, 2026-03-01T12:00, or an age such as 12h or 30d"
        ) from None


server_option = click.option(
    "--server",
    metavar="URL",
    default="http://127.0.0.1:8000",
    envvar="CCTTP_SERVER",
    show_default=True,
    show_envvar=True,
    help="The service. Its key, if any, is taken from CCTTP_API_KEY.",
)
by_time = together(
    click.option(
        "--created-after",
        type=moment,
        metavar="WHEN",
        help="Only what was created after this: a local date or time, or an age such as 12h or 30d.",
    ),
    click.option(
        "--created-before",
        type=moment,
        metavar="WHEN",
        help="Only what was created before this, written as for --created-after.",
    ),
)
by_name = together(
    click.option("--name", metavar="TEXT", help="Only what has this text in its name, ignoring case."),
    by_time,
)
by_labels = together(
    click.option(
        "--tag",
        "tags",
        multiple=True,
        metavar="TAG",
        help="Only what has this tag. Repeat it to require several.",
    ),
    by_name,
)
list_options = together(
    click.option("--limit", type=click.IntRange(1, 10**9), default=20, show_default=True),
    server_option,
    json_option,
)
delete_options = together(
    click.argument("ids", metavar="[ID]...", nargs=-1, callback=lambda _, __, ids: ids or None),
    click.option("--dry-run", is_flag=True, help="Say what would be deleted, and delete nothing."),
    server_option,
    json_option,
)


def print_list(
    entries: Iterable[Entry], as_json: bool, titles: Sequence[str], row: Callable[[Entry], Sequence[object]]
) -> None:
    """Print the entries as a table or as JSON. A title that starts with # heads a column of numbers."""
    if as_json:
        return click.echo(json.dumps([entry.model_dump(mode="json") for entry in entries]))
    rows = [
        [title.removeprefix("#") for title in titles],
        *(list(map(_cell, row(entry))) for entry in entries),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for cells in rows:
        columns = zip(titles, cells, widths, strict=True)
        padded = (
            cell.rjust(width) if title[0] == "#" else cell.ljust(width) for title, cell, width in columns
        )
        click.echo("  ".join(padded).rstrip())


def print_deletion(deletion: "Deletion", noun: str, as_json: bool) -> None:
    if as_json:
        return click.echo(deletion.model_dump_json())
    for each in deletion.deleted:
        click.echo(f"{each.id}  {_cell(each.name)}".rstrip())
    count = len(deletion.deleted)
    verb = "Would delete" if deletion.dry_run else "Deleted"
    click.echo(f"{verb} {count:,} {noun}{'' if count == 1 else 's'}.", err=True)
    for reason, count in deletion.kept.items():
        click.echo(f"Kept {count:,}: {'it' if count == 1 else 'each'} {reason}.", err=True)


def _cell(value: object) -> str:
    from ccttp.hosting.messages import one_line

    if isinstance(value, datetime):
        return f"{value.astimezone():%Y-%m-%d %H:%M}"
    return one_line(", ".join(value) if isinstance(value, list) else str(value))
