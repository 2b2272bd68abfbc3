"""The panel file: reading it, checking it, and saying on which line it is wrong."""
