"""Which segments make each character. A letter that is listed in one case serves for both."""

_SEVEN = {
    "0": "abcdef", "1": "bc", "2": "abdeg", "3": "abcdg", "4": "bcfg",
    "5": "acdfg", "6": "acdefg", "7": "abc", "8": "abcdefg", "9": "abcdfg",
    "A": "abcefg", "b": "cdefg", "C": "adef", "c": "deg", "d": "bcdeg", "E": "adefg",
    "F": "aefg", "G": "acdef", "H": "bcefg", "h": "cefg", "I": "ef", "i": "e", "J": "bcde",
    "K": "acefg", "L": "def", "M": "aceg", "N": "abcef", "n": "ceg", "O": "abcdef", "o": "cdeg",
    "P": "abefg", "q": "abcfg", "r": "eg", "S": "acdfg", "t": "defg", "U": "bcdef", "u": "cde",
    "V": "bcdef", "v": "cde", "W": "bdfg", "X": "bcefg", "y": "bcdfg", "Z": "abdeg",
    " ": "", "-": "g", "_": "d", "=": "dg", "°": "abfg", "'": "f", '"': "bf", "?": "abeg",
    "[": "adef", "]": "abcd", "(": "adef", ")": "abcd", "/": "beg", "\\": "cfg", "|": "ef",
    "□": "adg",  # the stand-in: three bars, which no one will read as a digit or a letter
}  # fmt: skip

_FOURTEEN = {char: _SEVEN[char] for char in "123456789ACEFHJLOPU -_=°[]□"} | {
    "0": "abcdefkl", "B": "abcdg2jm", "D": "abcdjm", "G": "acdefg2", "I": "adjm", "K": "efg1kn",
    "M": "bcefhk", "N": "bcefhn", "Q": "abcdefn", "R": "abefgn", "S": "acdg2h", "T": "ajm",
    "V": "efkl", "W": "bcefln", "X": "hkln", "Y": "hkm", "Z": "adkl",
    "+": "gjm", "*": "ghjklmn", "/": "kl", "\\": "hn", "|": "jm", "(": "kn", ")": "hl",
    "<": "kn", ">": "hl", "'": "j", '"': "fj", "`": "h", "^": "ln", "?": "abg2m", "!": "j dp",
    "$": "acdfgjm", "%": "cfkl", "#": "bcdgjm", "&": "adeg1hkn", "@": "abdefg2j",
    "←": "g2kn", "→": "g1hl", "↑": "lmn", "↓": "hjk", "±": "dgj",
}  # fmt: skip

_SIXTEEN = _FOURTEEN | {
    "°": "a1fg1j", "%": "a1cd2fgjklm", "[": "a2d2jm", "]": "a1d1jm",
    "{": "a2d2g1jm", "}": "a1d1g2jm",
}  # fmt: skip

SHAPES = {7: _SEVEN, 14: _FOURTEEN, 16: _SIXTEEN}
