"""The hooks. They only register: none is called once a panel is running."""

from collections.abc import Mapping
from typing import Protocol

import pluggy

from ledchain.core.feeds.input import Input
from ledchain.core.graphics.effect import BaseEffect
from ledchain.core.hardware.output import Output
from ledchain.core.util.hookimpl import PROJECT

hookspec = pluggy.HookspecMarker(PROJECT)


class Hooks(Protocol):
    """The functions that a plugin may have."""

    @hookspec
    def ledchain_effects(self) -> Mapping[str, type[BaseEffect]]:
        """Effect classes, by the name that a layer's `effect` gives."""

    @hookspec
    def ledchain_outputs(self) -> Mapping[str, type[Output]]:
        """Output classes, by the name that a chip's `type` gives."""

    @hookspec
    def ledchain_inputs(self) -> Mapping[str, type[Input]]:
        """Input classes, by the name that an input's `type` gives."""
