"""Frames and what draws them: displays, canvases, fonts, blends, and the contract for effects."""
