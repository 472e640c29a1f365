"""Judge. In: a correction and the sums behind it. Out: intervals and warnings.

Start at `judgement`. Each family of warnings has a file, with its tests and its messages.
"""
