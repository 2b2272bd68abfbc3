"""The decorator with which a plugin marks its hooks."""

import pluggy

PROJECT = "ledchain"

hookimpl = pluggy.HookimplMarker(PROJECT)
