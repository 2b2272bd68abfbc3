"""The running panel: its parts put together, and the loops that step it."""
