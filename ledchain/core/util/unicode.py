"""Text as editors, shells and other systems really hand it over."""

import codecs
import os
import re
import unicodedata
from contextlib import suppress

ODD_SPACES = "\u00a0\u2002-\u200b\u202f\u2060\u3000\ufeff"
"""For a character class: what web pages and word processors put in place of a space."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decoded(data: bytes) -> str:
    """UTF-8, or with a byte order mark UTF-16 or UTF-32. Raises UnicodeDecodeError."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    return data.decode(encoding)


def to_nfc(text: str) -> str:
    """With each accent joined to its letter, as all but macOS write it."""
    return unicodedata.normalize("NFC", text)


def from_argument(text: str) -> str:
    """Under an ASCII locale, Python leaves the bytes of a UTF-8 argument undecoded."""
    with suppress(UnicodeError):
        return text.encode(errors="surrogateescape").decode()
    return text


def for_file_system(name: str) -> str:
    """The reverse, for a file's name."""
    with suppress(UnicodeError):
        os.fsencode(name)
        return name
    return os.fsdecode(name.encode(errors="replace"))


def fold_name(name: str) -> str:
    """The same for names that differ only in case, the encoding of accents, or outer spaces."""
    return to_nfc(from_argument(name)).strip().casefold()


def punctuation_hint(text: str) -> str:
    """A sentence to add to an error about this text, if it has a likely cause."""
    if re.search("[“”„‘’]", text):
        return ". Use straight quotes, not curly ones"
    if re.fullmatch(r"\s*[-+]?[\d.]{1,30},[\d,.]{1,30}\s*", text):
        return ". Write decimals with a point, and no comma between thousands"
    return ""
