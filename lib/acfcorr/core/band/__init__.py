"""Roughness in a band of wavelengths. In: scans with a step each. Out: a Band.

    limits -> filtering -> the stage `measure` -> values -> estimate (with its warnings) -> Band

The filter takes the long waves whole, so nothing is corrected, and no model is involved.
"""
