"""Text as editors, shells and other systems really hand it over."""

import codecs
import os
import re
import unicodedata
from contextlib import suppress
from itertools import groupby
from typing import Literal

ODD_SPACES = "\u00a0\u2002-\u200b\u202f\u2060\u3000\ufeff"
"""For a character class: what web pages and word processors put in place of a space."""

_SHORT_TEXT = 100  # characters, whose marks are quick to sort in any way
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decoded(data: bytes) -> str:
    """UTF-8, or with a byte order mark UTF-16 or UTF-32. Raises UnicodeDecodeError."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    return data.decode("utf-8-sig")


def to_nfc(text: str) -> str:
    """The text with each accent joined to its letter, as all but macOS write it."""
    if len(text) > _SHORT_TEXT and not unicodedata.is_normalized("NFC", text):
        text = _decomposed(text, "NFD")
    return unicodedata.normalize("NFC", text)


def to_nfkc(text: str) -> str:
    """The text in NFC, with plain characters in place of variants such as full-width digits."""
    if len(text) > _SHORT_TEXT and not unicodedata.is_normalized("NFKC", text):
        text = _decomposed(text, "NFKD")
    return unicodedata.normalize("NFKC", text)


def _decomposed(text: str, form: Literal["NFD", "NFKD"]) -> str:
    """What `unicodedata.normalize` gives, without its insertion sort of the combining marks.

    That sort takes seconds for 30,000 marks in a row, and no other thread runs meanwhile.
    """
    parts = {ord(char): unicodedata.normalize(form, char) for char in set(text)}
    ordered: list[str] = []
    for _, run in groupby(text.translate(parts), key=lambda char: unicodedata.combining(char) > 0):
        ordered += sorted(run, key=unicodedata.combining)
    return "".join(ordered)


def from_argument(text: str) -> str:
    """Under an ASCII locale, Python leaves the bytes of a UTF-8 argument undecoded."""
    with suppress(UnicodeError):
        return text.encode(errors="surrogateescape").decode()
    return text


def for_file_system(name: str) -> str:
    """A file's name in a form that the system takes, even under an ASCII locale."""
    with suppress(UnicodeError):
        os.fsencode(name)
        return name
    return os.fsdecode(name.encode(errors="replace"))


def fold_name(name: str) -> str:
    """A key for comparing names, which ignores case, outer spaces and how accents are encoded."""
    return to_nfc(from_argument(name)).strip().casefold()


def punctuation_hint(text: str) -> str:
    """A sentence to add to an error about this text, if it has a likely cause."""
    if re.search("[“”„‘’]", text):
        return ". Use straight quotes, not curly ones"
    if re.fullmatch(r"\s*[-+]?[\d.]{1,30},[\d,.]{1,30}\s*", text):
        return ". Write decimals with a point, and no comma between thousands"
    return ""
