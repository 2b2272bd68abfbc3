"""From variables and time to a frame and a brightness for each display."""
