"""Samples against each other. In: a pooled result for each. Out: ratios, and growth exponents."""
