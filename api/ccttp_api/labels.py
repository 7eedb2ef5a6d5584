"""Names, tags and callbacks in requests and answers."""

import unicodedata
from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, BaseModel, Field

from ccttp_store.labels import Labels
from ccttp_store.receivers import check_allowed
from ccttp_store.settings import Settings
from ccttp_store.tables import CallbackStatus


def _is_one_line(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        raise ValueError("must be one line, with no control characters")
    return text


Name = Annotated[str, Field(max_length=200), AfterValidator(_is_one_line)]
Tag = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_is_one_line)]
Tags = Annotated[
    list[Tag], Field(max_length=20, description="Tags by which lists can be filtered. Case matters.")
]
CallbackUrl = Annotated[
    str | None,
    Field(
        max_length=2000,
        description="Gets a POST when the job or experiment ends. The service must allow its host.",
    ),
]


def checked_labels(name: str, tags: list[str], callback_url: str | None, settings: Settings) -> Labels:
    if callback_url is not None:
        check_allowed(callback_url, settings.callback_hosts)
    # An experiment's name is any text, and PostgreSQL can store any character but NUL.
    return Labels(name.replace("\0", " "), list(dict.fromkeys(tags)), callback_url)


class Callback(BaseModel):
    url: str = Field(examples=["https://example.org/hooks/ccttp"])
    status: CallbackStatus = Field(
        description="`waiting` until the job or experiment ends, then `pending` while delivery is tried."
    )
    attempts: int
    next_attempt_at: datetime | None
    delivered_at: datetime | None
    error: str | None = Field(description="Why the last attempt failed.", examples=[None])
