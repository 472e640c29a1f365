# coding: utf-8
"""What a channel's title, or a column's heading, says about the signal: is it a height?"""

from __future__ import unicode_literals

import re

# Nanosurf writes "ZOutput" and "Z-Axis", Neaspec "R-Z raw", and NT-MDT "1F:SensHeight".
_HEIGHT = re.compile(
    r"height|topo|surface|h.he|hauteur|altezza|altura|výška|высота|高さ|高度|높이"
    r"|^(r-)?z(?![a-z])|z.?(sens|sns|axis|piezo|detector|out|drive|actuator|pos)|^pos ?z$",
    re.IGNORECASE | re.UNICODE,
)
# Many of these signals are in metres too, and some of their titles hold a height's word as well.
_OTHER_SIGNALS = (
    # The cantilever: Nanosurf's "LeverSig", NT-MDT's "DFL" and "Mag", AFM Workshop's "Z_ERR",
    # JEOL's "RMS", and Neaspec's mechanical and optical harmonics, such as "M1A".
    r"amplit|(?<![a-z])(ampl|defl|error|(in)?phase|quadrature|fric|lateral|lever|excitation)",
    r"(?<![a-z])(amp|err|dfl)(?![a-z])|(^|:) ?mag(?![a-z])|^rms$|^(r-)?[mo]\d[ap](?![a-z])",
    # Properties of the sample. JEOL's "Surface V" is a potential.
    r"(?<![a-z])(adhes|deform|indent|dissip|modul|stiff|potential|current)|surface +v(?![a-z])",
    # Pictures of optical instruments.
    r"(?<![a-z])(intensit|camera|quality|brightness)",
    # Other lengths: the lateral positions, a layer's thickness, and Asylum's second pass above the
    # surface, "NapHeight". And the slopes of the heights.
    r"^[xy] *sensor|^pos ?[xy]$|^(sample )?thickness$|^nap +height|lift +height|^slope$|^d.? ?z/",
)
_OTHER_SIGNAL = re.compile("|".join(_OTHER_SIGNALS), re.IGNORECASE)


def _in_words(title):
    # type: (str) -> str
    """Part the words of a title such as "PeakForceError", so that a word's start can be seen."""
    return re.sub(r"(?<=[A-Za-z\d])([A-Z][a-z])", r" \1", title).strip()


def names_other_signal(title):
    # type: (str) -> bool
    """Whether a title or a heading says that the values are not heights."""
    return bool(_OTHER_SIGNAL.search(_in_words(title)))


def names_height(title):
    # type: (str) -> bool
    """Whether a title or a heading says that the values are heights."""
    return bool(_HEIGHT.search(_in_words(title))) and not names_other_signal(title)
