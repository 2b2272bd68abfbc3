"""Frames, wiring, variables, layers, the chain, and the contracts that plugins meet."""
