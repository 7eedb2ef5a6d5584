"""The client's requests to list and to delete, which work alike for all that the service stores."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, TypedDict

from ccttp_cli.connection import Connection
from ccttp_cli.states import Deletion

Ids = str | Sequence[str] | None
# Few enough for a proxy's limit on the length of a URL.
IDS_AT_ONCE = 100


class ByTime(TypedDict, total=False):
    """Filters by creation. A datetime with no zone is local time; a date, or text with no offset, is UTC."""

    created_after: datetime | date | str | None
    created_before: datetime | date | str | None


class ByName(ByTime, total=False):
    name: str | None


class ByLabels(ByName, total=False):
    tags: Sequence[str]


class ByOrigin(ByLabels, total=False):
    experiment_id: str | None
    in_experiment: bool | None


def entries(connection: Connection, path: str, filters: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The entries of a list that match the filters, newest first, fetched a page at a time."""
    query = _query(filters)
    while True:
        page = connection.request("GET", path, params=query).json()
        yield from page["items"]
        if page["next_cursor"] is None:
            return
        query["cursor"] = page["next_cursor"]


def delete(
    connection: Connection, path: str, ids: Ids, filters: Mapping[str, Any], dry_run: bool
) -> Deletion:
    """Delete by ids or by filters. An empty list of ids deletes nothing, whatever the filters."""
    query = _query(filters) | {"dry_run": dry_run}
    if ids is None:
        return Deletion.model_validate(connection.request("DELETE", path, params=query).json())
    ids, deleted = list(dict.fromkeys(listed(ids))), []
    for start in range(0, len(ids), IDS_AT_ONCE):
        batch = {"id": ids[start : start + IDS_AT_ONCE]}
        deleted += connection.request("DELETE", path, params=query | batch).json()["deleted"]
    return Deletion(dry_run=dry_run, deleted=deleted, kept={})


def listed(words: str | Sequence[str]) -> list[str]:
    """The words as a list. A single string is one word, not a sequence of letters."""
    return [words] if isinstance(words, str) else list(words)


def _query(filters: Mapping[str, Any]) -> dict[str, Any]:
    query = {name: value for name, value in filters.items() if value is not None}
    if "tags" in query:
        query["tag"] = listed(query.pop("tags"))
    moments = {name: value for name, value in query.items() if isinstance(value, datetime)}
    return query | {name: value.astimezone().isoformat() for name, value in moments.items()}
