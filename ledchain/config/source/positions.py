"""Where each key is in a TOML text, which tomli doesn't tell. The text must be valid."""

import re
from bisect import bisect_left
from collections import deque

import tomli

from ledchain.core.util.errors import KeyPath

_TOKEN = re.compile(
    r"""  \#[^\n]*
        | "{3} (?:\\.|[^\\])*? "{3,5}
        | '{3} .*? '{3,5}
        | " (?:\\.|[^"\\])* "
        | ' [^']* '
        | [\[\]{}=,.\n]
        | [^\s\[\]{}=,.\#"']+
    """,
    re.VERBOSE | re.DOTALL,
)


class Positions:
    """An index from each key path of a TOML text to its line."""

    def __init__(self, text: str) -> None:
        self._line_ends = [match.start() for match in re.finditer("\n", text)]
        self._tokens = deque(
            (match[0], match.start()) for match in _TOKEN.finditer(text) if match[0][0] != "#"
        )
        self._tokens.append(("\n", len(text)))
        self._starts: dict[KeyPath, int] = {}  # offsets in the text
        self._strings: dict[KeyPath, tuple[str, int]] = {}
        self._array_lengths: dict[KeyPath, int] = {}
        table: KeyPath = ()
        while self._tokens:
            if self._peek() == "\n":
                self._tokens.popleft()
            elif self._peek() == "[":
                table = self._read_header()
            else:
                self._read_pair(table)

    def offset(self, where: KeyPath) -> int:
        """How far into the text a value starts."""
        return self._starts[where]

    def line(self, where: KeyPath, word: int | None = None) -> int:
        """The line of a value, or of the nearest table round it. `word` picks one in a string."""
        while where and where not in self._starts:
            where = where[:-1]
        offset = self._starts.get(where, 0)
        if word is not None and where in self._strings:
            string, start = self._strings[where]
            words = [match.start() for match in re.finditer(r"""[^\s,"'\\]+""", string)]
            if word < len(words):
                offset = start + words[word]
        return bisect_left(self._line_ends, offset) + 1

    def _peek(self) -> str:
        return self._tokens[0][0]

    def _read_header(self) -> KeyPath:
        _, start = self._tokens.popleft()
        is_array = self._peek() == "["
        *parents, last = self._read_key("]")
        path: KeyPath = ()
        for name in parents:
            path = self._mark((*path, name), start)
            if path in self._array_lengths:
                path = (*path, self._array_lengths[path] - 1)
        path = self._mark((*path, last), start)
        if is_array:
            self._tokens.popleft()
            index = self._array_lengths.get(path, 0)
            self._array_lengths[path] = index + 1
            path = (*path, index)
        self._starts[path] = start
        return path

    def _read_key(self, end: str) -> list[str]:
        names: list[str] = []
        while (token := self._tokens.popleft()[0]) != end:
            if token[0] in "\"'":
                names.extend(tomli.loads(f"{token} = 0"))
            elif token not in (".", "["):
                names.append(token)
        return names

    def _read_pair(self, table: KeyPath) -> None:
        start = self._tokens[0][1]
        for name in self._read_key("="):
            table = self._mark((*table, name), start)
        self._read_value(table)

    def _read_value(self, path: KeyPath) -> None:
        token, start = self._tokens.popleft()
        self._mark(path, start)
        if token in ("[", "{"):
            index = 0
            while self._peek() not in ("]", "}"):
                if self._peek() in (",", "\n"):
                    self._tokens.popleft()
                elif token == "{":
                    self._read_pair(path)
                else:
                    self._read_value((*path, index))
                    index += 1
            self._tokens.popleft()
        elif token[0] in "\"'":
            self._strings[path] = token, start
        else:
            while self._peek() not in (",", "\n", "]", "}"):  # the rest of a float or a date
                self._tokens.popleft()

    def _mark(self, path: KeyPath, start: int) -> KeyPath:
        self._starts.setdefault(path, start)
        return path
