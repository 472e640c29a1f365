"""What the title of a channel, or the name of a file, says about the direction of its lines."""

from __future__ import unicode_literals

import re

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


def named_direction(text):
    # type: (str) -> str
    """The direction that a title or a file name holds: "trace", "retrace" or nothing."""
    return next((name for name, words in _WORDS if re.search(words, text, re.I)), "")


def signal_of(title):
    # type: (str) -> str
    """The title without its direction, which is the same for a trace and its retrace."""
    words = "|".join([words for _, words in _WORDS] + [_FRAME_NUMBER])
    return re.sub(r"(?u)[\W_]+", "", re.sub(words, "", title.lower()))
