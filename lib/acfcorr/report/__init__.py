"""A Roughness as curves, rows and text with units. No toolkit; Python 2.7 and 3."""
