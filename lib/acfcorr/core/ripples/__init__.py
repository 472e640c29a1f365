"""Ripples. In: scans. Out: the same without their periodic part, and then the total roughness.

Start at `separation`, and end at `total`. Frequencies here are in cycles a line.
"""
