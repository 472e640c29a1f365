# coding: utf-8
"""What a title, a heading or a file's name says of the signal, and of the lines' direction."""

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

# A long word may follow a letter, as in "HeightRetrace". WSxM puts a letter in the file's name. RHK
# writes "[Left]", Neaspec "R-Z raw", and NT-MDT "1B:Height".
_WORDS = [
    (
        "retrace",
        r"re-?trace|backwards?|bwd|(?<![a-z])(bw|bkwd?|back|reverse)(?![a-z])|\.b(?=\.)"
        r"|\[left\]|^r-|(?<=^\d)b:",
    ),
    ("trace", r"trace|forwards?|fwd|(?<![a-z])(fw|forw)(?![a-z])|\.f(?=\.)|\[right\]|(?<=^\d)f:"),
]
# Gwyddion's importer for NT-MDT ends each title with the number of its frame.
_FRAME_NUMBER = r" \(\d+\)$"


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


def named_direction(text):
    # type: (str) -> str
    """The direction that a title or a file name holds: "trace", "retrace" or nothing."""
    return next((name for name, words in _WORDS if re.search(words, text, re.I)), "")


def signal_of(title):
    # type: (str) -> str
    """The title without its direction, which is the same for a trace and its retrace."""
    words = "|".join([words for _, words in _WORDS] + [_FRAME_NUMBER])
    return re.sub(r"(?u)[\W_]+", "", re.sub(words, "", title.lower()))
