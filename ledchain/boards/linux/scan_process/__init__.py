"""Scanning a real chain from a process of its own, which no thread of the program can delay.

The process imports only the standard library, `scan_player` and `schedule`.
"""
