"""What a user attaches to a job or an experiment, and how a name or a tag is found again."""

import re
import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

PIECE_LENGTH = 3


class Labels(NamedTuple):
    name: str = ""
    tags: Sequence[str] = ()
    callback_url: str | None = None


NO_LABELS = Labels()


def stored_terms(labels: Labels) -> list[int]:
    """The hashes that index a job: of its tags, and of every piece of its name up to three letters long.

    pg_trgm would do, but the embedded PostgreSQL may lack it. Hashes can collide, so a match is checked.
    """
    pieces = (piece for length in range(PIECE_LENGTH) for piece in _pieces(labels.name, length + 1))
    return _hashed(pieces, labels.tags)


def wanted_terms(text: str, tags: Sequence[str]) -> list[int]:
    """The hashes that a job must have if its name contains `text` and it has all the `tags`."""
    return _hashed(_pieces(text, min(len(text), PIECE_LENGTH)) if text else (), tags)


def pattern_in_any_case(text: str) -> str:
    """A regular expression for `text` in any case. Under the C locale, PostgreSQL folds only ASCII."""
    return "".join(map(_in_any_case, text))


def _in_any_case(letter: str) -> str:
    cases = {letter, letter.upper(), letter.lower(), _folded(letter)}
    same = sorted(each for each in cases if len(each) == 1 and _folded(each) == _folded(letter))
    return f"[{''.join(same)}]" if len(same) > 1 else re.escape(letter)


def _folded(letter: str) -> str:
    return folded if len(folded := letter.casefold()) == 1 else letter


def _pieces(text: str, length: int) -> Iterable[str]:
    folded = "".join(map(_folded, text))
    return (folded[start : start + length] for start in range(len(folded) - length + 1))


def _hashed(pieces: Iterable[str], tags: Iterable[str]) -> list[int]:
    terms = [*(f"name {piece}" for piece in pieces), *(f"tag {tag}" for tag in tags)]
    return sorted({zlib.crc32(term.encode()) - 2**31 for term in terms})
