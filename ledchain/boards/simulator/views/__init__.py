"""Drawing the simulator's light: as plain text, in a terminal, and as pictures."""
