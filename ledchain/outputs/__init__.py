"""The built-in outputs: one plugin for each family of chips."""
