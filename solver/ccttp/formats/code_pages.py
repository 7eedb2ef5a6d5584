"""Guessing the code page of text that is not Unicode. A wrong guess can spoil a name, but never a number."""

import re
from collections.abc import Collection
from contextlib import suppress

# The code pages in which Windows and macOS save text, the likelier first.
_WESTERN = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHERS = ("cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874", "koi8_r")
_SAMPLE = 100_000
_SIGNS_IN_A_WORD = re.compile(r"[^\W\d][\x80-\xbfœŒŸ×÷\ufffd]+[^\W\d]")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode_legacy(data: bytes, names: Collection[str] = ()) -> tuple[str, str]:
    """The text and its guessed code page. A code page in which the text holds the `names` is preferred."""
    mostly_utf8 = data.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", mostly_utf8[:_SAMPLE]))
    if len(re.findall("[^\0-\x7f]", mostly_utf8[:_SAMPLE])) >= 2 * strays and _is_western(mostly_utf8):
        return mostly_utf8.translate(_STRAY_BYTES), "utf-8"
    code_page = _by_names(data, names) or _by_letters(data[:_SAMPLE])
    return data.decode(code_page, errors="replace"), code_page


def _is_western(text: str) -> bool:
    """Whether no invalid byte adjoins a non-ASCII character, as one would in Asian text misread as UTF-8."""
    return not re.search("[\x80-\udbff][\udc80-\udcff]|[\udc80-\udcff][\x80-\udbff]", text[:_SAMPLE])


def _by_names(data: bytes, names: Collection[str]) -> str | None:
    telling = [name for name in names if not name.isascii()][:50]
    found = dict.fromkeys((*_WESTERN, *_OTHERS), 0)
    for code_page in found:
        for name in telling:
            with suppress(UnicodeEncodeError):
                found[code_page] += name.encode(code_page) in data
    return max(found, key=found.__getitem__) if any(found.values()) else None


def _by_letters(data: bytes) -> str:
    from charset_normalizer import from_bytes

    cells = [cell for cell in re.split(rb"[,;\t\r\n]", data) if not cell.isascii()]
    words = b" ".join(dict.fromkeys(cells))
    # Latin alphabets have a few accents among ASCII letters.
    is_latin = 2 * len(re.findall(rb"[A-Za-z]", words)) >= len(re.findall(rb"[\x80-\xff]", words))
    is_latin &= not re.search(rb"[\x80-\xff]{4}", words)
    if is_latin and not _SIGNS_IN_A_WORD.search(words.decode("cp1252", "replace")):
        return "cp1252"
    best = from_bytes(words, cp_isolation=list(_WESTERN if is_latin else _OTHERS)).best()
    return best.encoding if best else "cp1252"
