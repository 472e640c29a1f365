"""Figures, fit for a paper. In: measurements with their channels. Out: PNG, PDF or SVG."""
