"""Where a value lives in a Modbus device, and how it is decoded."""

import builtins
import math
import struct
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.spec import Value

Table = Literal["holding", "input", "coil", "discrete"]
Type = Literal["uint16", "int16", "uint32", "int32", "float32", "string"]
Order = Literal["big", "little"]

BIT_TABLES = ("coil", "discrete")
MOST_IN_A_READ = 125

_FORMATS = {"uint16": ">H", "int16": ">h", "uint32": ">I", "int32": ">i", "float32": ">f"}
_OTHER_NAMES = {
    "float": "float32",
    "real": "float32",
    "str": "string",
    "coils": "coil",
    "discrete_input": "discrete",
    "holding_register": "holding",
    "input_register": "input",
}


def _usual_name(value: object) -> object:
    return _OTHER_NAMES.get(str(value).strip().lower(), value)


class Register:
    """An entry of `map`: the address and the encoding of one value."""

    address: Annotated[int, Field(ge=0, le=65535)] = Field(examples=["0"])
    """As numbered on the wire, from 0: holding register 40001 is 0."""
    table: Annotated[Table, BeforeValidator(_usual_name)] = "holding"
    type: Annotated[Type, BeforeValidator(_usual_name)] = "uint16"
    bit: Annotated[int, Field(ge=0, le=31)] | None = None
    """One bit of the value, with 0 the least significant."""
    scale: float = 1.0
    offset: float = 0.0
    """Added after the scale."""
    length: Annotated[int, Field(ge=1, le=123)] | None = None
    """A string's registers, each with two characters."""
    word_order: Order | None = None
    """By default the input's."""
    byte_order: Order = "big"
    """Within each register."""

    @property
    def addresses(self) -> range:
        if self.table in BIT_TABLES:
            size = 1
        else:
            size = self.length or (2 if self.type.endswith("32") else 1)
        return range(self.address, self.address + size)

    def decode(self, words: Sequence[int], usual_order: Order, wanted: builtins.type) -> Value:
        """The value of these registers, for a variable of the wanted type. Raises InvalidValue."""
        if self.table in BIT_TABLES:
            return words[0]
        if self.type != "string" and (self.word_order or usual_order) == "little":
            words = words[::-1]
        data = b"".join(word.to_bytes(2, self.byte_order) for word in words)
        if self.type == "string":
            try:
                return data.partition(b"\0")[0].decode().rstrip(" ")
            except UnicodeDecodeError:
                raise InvalidValue(
                    "should be ASCII or UTF-8 text, and these bytes aren't"
                ) from None
        number: float = struct.unpack(_FORMATS[self.type], data)[0]
        if self.bit is not None:
            return int(number) >> self.bit & 1
        if self.type == "float32":
            number = float(str(np.float32(number)))  # 0.1, and not 0.10000000149
        if (self.scale, self.offset) != (1, 0):
            number = float(f"{number * self.scale + self.offset:.14g}")  # 3 x 0.1 is 0.3
        return bool(number) if wanted is bool and not math.isnan(number) else number
