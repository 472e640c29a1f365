"""Ripples. In: scans. Out: the same without their periodic part.

Start at `separation`. Frequencies here are in cycles a line.
"""
