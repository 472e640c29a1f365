"""Measure. In: heights and masks. Out: the ACF of the levelled rows, and samples of its error.

Start at `measurement`.
"""
