"""The numerics: numpy and scipy only, one source for Python 2.7 and 3.

Inside this package lags and lengths are in pixels. `analysis` converts to the caller's units.
"""
