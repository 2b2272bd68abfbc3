"""The built-in effects, registered as any plugin's would be."""

from ledchain.core.effect import BaseEffect
from ledchain.core.hookimpl import hookimpl
from ledchain.effects.bitmap import Bitmap
from ledchain.effects.breathe import Breathe
from ledchain.effects.digits import Digits
from ledchain.effects.dim import Dim
from ledchain.effects.fade import Fade
from ledchain.effects.fill import Fill
from ledchain.effects.rainbow import Rainbow
from ledchain.effects.scroll import Scroll
from ledchain.effects.text import Text


@hookimpl
def ledchain_effects() -> dict[str, type[BaseEffect]]:
    return {
        "bitmap": Bitmap,
        "breathe": Breathe,
        "digits": Digits,
        "dim": Dim,
        "fade": Fade,
        "fill": Fill,
        "rainbow": Rainbow,
        "scroll": Scroll,
        "text": Text,
    }
