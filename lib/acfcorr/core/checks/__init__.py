"""Judge. In: a correction and the sums behind it. Out: intervals and warnings.

core/diagnostics.py runs them. Each family of warnings has a file, with its tests and its messages.
"""
