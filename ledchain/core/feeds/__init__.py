"""The contract for inputs, and the way from an input's thread to the variables."""
