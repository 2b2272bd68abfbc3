"""Putting one picture over another."""

from typing import Literal

import numpy as np

from ledchain.core.graphics.frames import Frame

Blend = Literal["cover", "over", "add", "multiply"]


def mixed(old: Frame, new: Frame, share: float) -> Frame:
    """`share` of the new picture and the rest of the old, with halves rounded up."""
    return (old * (1.0 - share) + new * float(share) + 0.5).astype(np.uint8)


def blended(beneath: Frame, picture: Frame, blend: Blend, opacity: float) -> Frame:
    if blend == "over":
        lit = picture.any(axis=2, keepdims=True) if picture.ndim == 3 else picture > 0
        picture = np.where(lit, picture, beneath)
    elif blend == "add":  # opacity scales what is added, before the sum is held to full
        return np.minimum(beneath + picture * float(opacity) + 0.5, 255).astype(np.uint8)
    elif blend == "multiply":
        picture = ((beneath.astype(np.uint16) * picture + 127) // 255).astype(np.uint8)
    return picture if opacity == 1 else mixed(beneath, picture, opacity)


def clear_picture(beneath: Frame, blend: Blend) -> Frame:
    """The picture that leaves what is beneath as it is."""
    if blend == "cover":
        return beneath
    return np.full_like(beneath, 255 if blend == "multiply" else 0)
