"""Boards and pins that exist only in memory, and model no chip."""
