"""From a file's bytes to its lines: the one place that decompresses and decodes."""

import codecs
import gzip
import zlib
from os import PathLike
from pathlib import Path

from ccttp.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def lines_of(data: bytes | str) -> list[str]:
    text = data if isinstance(data, str) else _decode(_decompress(data))
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def excerpt(text: str) -> str:
    """A user's text, short and printable enough to quote in a message."""
    text = " ".join(text.split())
    return repr(text if len(text) <= 60 else f"{text[:60]}…")


def _decompress(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut off ({error})") from None


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every legacy code page, so a wrong guess can only garble a name.
        return data.decode("cp1252", errors="replace")
