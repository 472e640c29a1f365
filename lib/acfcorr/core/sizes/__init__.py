"""Scans of several sizes. In: scans with a step each. Out: one Roughness and one Spectrum.

    an Analysis for each step -> curves -> joint_acf -> overlaps, intervals -> Roughness
                                                     -> joint_spectrum      -> Spectrum

Start at `analysis`. As the steps differ, everything here is in the caller's units.
"""
