"""The two-dimensional ACF. In: the levelled rows of an image. Out: ISO 25178's parameters.

Start at `parameters`. `across` uses the same correction for lines that cross levelled ones.
An ACF here is an array [lag across the lines, lag along them] with lag 0 in its middle.
"""
