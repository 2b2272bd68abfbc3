"""Reading a panel file's text and its TOML."""

import codecs
import re
from pathlib import Path
from typing import Any

import tomli

from ledchain.config.source.diagnostics import FaultyFile, Origin
from ledchain.core.util import limits
from ledchain.core.util.messages import closest, format_value
from ledchain.core.util.unicode import ODD_SPACES, decoded, to_nfc

# Strings and comments are matched only to be passed over. One that isn't closed runs to its end.
_SLIPS = re.compile(
    rf"""  \#[^\n]*
        | "{{3}} (?:\\.|[^\\])*? (?:"{{3,5}}|\\?\Z) | '{{3}} .*? (?:'{{3,5}}|\Z)
        | " (?:\\.|[^"\\\n])* "? | ' [^'\n]* '?
        | (?P<space>[{ODD_SPACES}\x1a])
        | (?P<word>[-\w]+) (?=(?P<as_key>[ \t{ODD_SPACES}]*[=.\]])?)
    """,
    re.VERBOSE | re.DOTALL,
)
_SYNTAX_HINTS = {
    "Invalid value": "Text needs quotes",
    "Cannot overwrite": "This key is already set: remove one",
    "Cannot declare": "This table is already there: rename or remove one",
    "Illegal character": "Is a closing quote missing?",
    "Unclosed": "Is a comma or a bracket missing?",
}


def read_text(path: Path) -> str:
    """A text file in any usual encoding, in NFC and with Unix line ends. Raises FaultyFile."""
    data = _read_bytes(path)
    if data[:2].count(0) == 1 and data[:4].count(0) == 2:  # UTF-16 with no mark
        data = (codecs.BOM_UTF16_LE if data[0] else codecs.BOM_UTF16_BE) + data
    try:
        return to_nfc(re.sub("\r{1,2}\n|\r", "\n", decoded(data)))
    except UnicodeDecodeError as error:
        origin = Origin(path, line=data.count(b"\n", 0, error.start) + 1)
        raise FaultyFile.at(origin, "this isn't UTF-8 text. Save the file as UTF-8") from None


def _read_bytes(path: Path) -> bytes:
    origin = Origin(path)
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        hint = "Check the path"
        if match := closest(path.name, (each.name for each in path.parent.glob("*.toml"))):
            hint = f"Did you mean {format_value(str(path.with_name(match)))}?"
        raise FaultyFile.at(origin, f"no such file. {hint}") from None
    except OSError as error:
        raise FaultyFile.at(origin, f"can't read it: {error.strerror}") from None
    if len(data) > limits.FILE_BYTES:
        raise FaultyFile.at(origin, "the file can be at most 1 MiB. Is this the right file?")
    return data


def read_toml(path: Path) -> str:
    """The text, with what can only be a slip put right. Every line keeps its number."""
    return _SLIPS.sub(_mended, read_text(path))


def _mended(match: re.Match[str]) -> str:
    if match["space"]:
        return " "
    word = match["word"] or ""
    is_key = bool(match["as_key"])
    if is_key and not word.isascii():  # TOML wants quotes round a name with an accent
        return f'"{word}"'
    if not is_key and word in ("True", "TRUE", "False", "FALSE"):
        return word.lower()
    return match[0]


def parse(path: Path, text: str) -> dict[str, Any]:
    """The data of a TOML text. Raises FaultyFile."""
    try:
        data = tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        hint = _hint(error.msg, text.split("\n")[error.lineno - 1])
        reason = f"not valid TOML at column {error.colno}: {error.msg}{hint}"
        raise FaultyFile.at(Origin(path, error.lineno), reason) from None
    except ValueError:
        raise FaultyFile.at(Origin(path), "a number has too many digits. Shorten it") from None
    except RecursionError:
        data = None
    if data is None or is_too_deep(data):
        reason = f"lists or tables are nested over {limits.NESTING} levels deep"
        raise FaultyFile.at(Origin(path), reason)
    return data


def _hint(message: str, line: str) -> str:
    if line.startswith("{\\rtf"):
        return ". This is rich text: save it as plain text"
    if line.startswith("```"):
        return ". Remove this line, which is Markdown"
    if _has_curly_quotes(line):
        return '. Use straight quotes ("), not curly ones'
    if re.search(r"=\s*[-+]?[\d.]+,\d", line):
        return ". Write decimals with a point, not a comma, and no comma between thousands"
    if re.search(r'"[^"]*\\[^"\\bfnrt]', line):
        return ". Write / between folders, or use single quotes round text with a backslash"
    if re.match(r"""[^"'=#]*\$""", line):
        return '. A key with a $ needs quotes, as in lamps."w$n"'
    for start, hint in _SYNTAX_HINTS.items():
        if message.startswith(start):
            return f". {hint}"
    return ""


def _has_curly_quotes(line: str) -> bool:
    """Whether one stands outside any string, or in place of a string's closing quote."""
    outside_strings = re.sub(r'"[^"]*"|#.*', "", line)
    if re.search("[“”„‘’]", outside_strings):
        return True
    return line.count('"') % 2 == 1 and bool(re.search("[“”„]", line))


def is_too_deep(data: object) -> bool:
    level = [data]
    for _ in range(limits.NESTING):
        level = [
            child
            for parent in level
            if isinstance(parent, dict | list)
            for child in (parent.values() if isinstance(parent, dict) else parent)
        ]
    return bool(level)
