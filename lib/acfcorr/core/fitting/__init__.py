"""Correct. In: a measured ACF. Out: sigma, T and the corrected ACF, with their gradients.

Start at `correction`.
"""
