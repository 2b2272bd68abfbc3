"""The sizes past which input is refused, so that no file can exhaust a small board."""

FILE_BYTES = 1 << 20
CHANNELS = 65_536
LAYERS = 1_000
TEXT_LENGTH = 10_000
EXPRESSION_LENGTH = 2_000
NESTING = 50
FORMAT_SIZE = 100
