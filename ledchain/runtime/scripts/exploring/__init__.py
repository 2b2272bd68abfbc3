"""Searching at random for a short script that breaks an `always` line."""
