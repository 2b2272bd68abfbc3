"""Warnings about triggers and rules that are sure not to do what was meant."""
