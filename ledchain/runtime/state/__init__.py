"""Keeping the variables that have `persist` through a restart."""
