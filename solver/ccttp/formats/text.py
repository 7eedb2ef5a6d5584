"""From a file's bytes to its text: the one place that decompresses and decodes."""

import codecs
import gzip
import html
import json
import re
import zlib
from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import Any

from ccttp.formats.code_pages import decode_legacy
from ccttp.model.errors import InputError

GZIP = b"\x1f\x8b"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
# What word processors and old editors put into text, and the plain text that replaces each.
_LOOK_ALIKES = {"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ", "\u2212": "-"}


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_if_path(source: Any) -> Any:
    return read_bytes(source) if isinstance(source, str | PathLike) else source


def text_of(data: bytes | str) -> str:
    """A file's content, with every line ending in a line feed."""
    text = data if isinstance(data, str) else decode(decompress(data))[0]
    if "\0" in text:
        raise InputError("this is not a text file")
    for old, new in (dict.fromkeys(_LINE_ENDS, "\n") | _LOOK_ALIKES).items():
        text = text.replace(old, new)
    if re.match(r"\s*<", text):
        text = _preformatted(text)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at column {error.colno}: {error.msg}", line=error.lineno) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply or holds too long a number") from None


def excerpt(text: str) -> str:
    """A user's text, short and printable enough to quote in a message."""
    text = " ".join(text[:1000].split())
    return repr(text if len(text) <= 60 else f"{text[:60]}…")


def decompress(data: bytes) -> bytes:
    if not data.startswith(GZIP):
        return data
    try:
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut off ({error})") from None


def decode(data: bytes, encoding: str | None = None, names: Collection[str] = ()) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed. Finding `names` in the text helps the guess."""
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a zip archive or a workbook, where text was expected")
    if encoding is not None:
        try:
            return data.decode(encoding), None
        except (LookupError, ValueError):
            raise InputError(f"the file is not text in {excerpt(encoding)}", field="encoding") from None
    for mark, unicode in _MARKS.items():
        if data.startswith(mark):
            return data.decode(unicode, errors="replace"), None
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    for half, unicode in ((data[1:400:2], "utf-16-le"), (data[0:400:2], "utf-16-be")):
        if 2 * half.count(0) > len(half):
            return data.decode(unicode, errors="replace"), None
    try:
        return data.decode(), None
    except UnicodeDecodeError:
        return decode_legacy(data, names)


def _preformatted(page: str) -> str:
    """The text that a browser wrapped in <pre> when saving it, padded so that line numbers stay true."""
    opening = re.search(r"<pre\b[^<>]*>", page, re.IGNORECASE)
    if opening is None:
        if re.search(r"<html\b", page, re.IGNORECASE):
            raise InputError("this is a web page; download the file that it shows")
        return page
    inside = re.split(r"(?i)</pre>", page[opening.end() :], maxsplit=1)[0]
    # Numeric references stay escaped: a browser writes none, and one could stand for a line end.
    return "\n" * page.count("\n", 0, opening.end()) + re.sub(
        r"&(?:amp|lt|gt|quot|nbsp);", lambda match: html.unescape(match[0]), inside
    )
