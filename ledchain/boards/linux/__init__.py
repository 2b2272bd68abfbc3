"""The real pins. This file stays empty, because the scan process imports it."""
