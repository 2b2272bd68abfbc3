"""A board that shifts the bytes and pin edges through models of the chips."""
