"""A plugin chip whose channels are on at a 0 bit, so that zero bytes light them all."""

from tests.support import chain, digits, layer, settings

PLUGIN = """
import ledchain

class ActiveLow(ledchain.Output):
    channels = 8
    max_clock_hz = 10e6

    def bits(self, codes):
        return 1 - super().bits(codes)

    def simulate(self, register):
        return 1.0 - register[:, ::-1]

@ledchain.hookimpl
def ledchain_outputs():
    return {"active_low": ActiveLow}
"""
DARK = b"\xff\xff"
"""For the two chips of `scanned_digits`."""


def active_low_chain(folder, **keys):
    """Two of the chips with no blank pin. The plugin is saved in the folder."""
    (folder / "active_low.py").write_text(PLUGIN)
    return settings(plugins=["active_low.py"]) + chain("active_low*2", blank="none", **keys)


def scanned_digits(folder, latch):
    display = digits("u1.0-7", commons="u1.8-9")
    return active_low_chain(folder, latch=latch) + display + layer("text", text="88")
