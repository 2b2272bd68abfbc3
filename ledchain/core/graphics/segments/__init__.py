r"""Digits of 7, 14 and 16 segments.

 --a--        ---a---        -a1- -a2-
f     b      f h  j  k b     f h  j  k b
 --g--        -g1- -g2-      -g1- -g2-      colon
e     c      e l  m  n c     e l  m  n c
 --d--        ---d---        -d1- -d2-   dp
"""

SEVEN = ("a", "b", "c", "d", "e", "f", "g", "dp", "colon")
FOURTEEN = ("a", "b", "c", "d", "e", "f", "g1", "g2", "h", "j", "k", "l", "m", "n", "dp", "colon")
SIXTEEN = ("a1", "a2", "b", "c", "d1", "d2", *FOURTEEN[4:])

STYLES = {7: SEVEN, 14: FOURTEEN, 16: SIXTEEN}
"""The rows of a frame of digits. The dot and the colon are always the last two."""

DP = -2
COLON = -1


def parts_of(segment: str, names: tuple[str, ...]) -> list[str]:
    """The segment itself, or its halves in a style that splits it."""
    return [name for name in names if name in (segment, f"{segment}1", f"{segment}2")]
