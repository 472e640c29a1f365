"""Ripples. In: scans. Out: the scans without their periodic part, and that part as sine waves.

Start at `separation`. Frequencies here are in cycles a line.
"""
