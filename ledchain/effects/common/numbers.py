"""Finding the numbers in a text."""

import re
from collections.abc import Iterator

_FIGURES = re.compile(r"-?\d+")
_NUMBER = re.compile(
    r"""
    (?: ^\ *[-+−±]\ + | [-+−±][$€£¥]? )?    # a sign, which a format may have padded
    (?: (?<!\w)[.,] )?                      # the point of .5
    \d+
    (?: [.,:/_'’]\d+ | \s\d{3}(?!\d) )*     # decimals, thousands, a time or a fraction
    (?: [eE][-+]\d+ )?
    """,
    re.VERBOSE,
)


def find_numbers(text: str) -> Iterator[tuple[int, int]]:
    """The start and the stop of each number, with all that changes its meaning if it is lost."""
    return (match.span() for match in _NUMBER.finditer(text))


def same_message(first: str | None, second: str | None) -> bool:
    """Whether only numbers differ, so that a reader needn't begin again."""
    return _FIGURES.sub("0", first or "") == _FIGURES.sub("0", second or "")
