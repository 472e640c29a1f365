"""Scans of several sizes. In: scans with a step each. Out: one Roughness and one Spectrum.

    grouping -> an Analysis for each -> curves -> joint -> intervals -> Roughness and Spectrum

Start at `analysis`. As the steps differ, everything here is in the caller's units.
"""
