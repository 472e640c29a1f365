"""Write text across an image, for when there is no other way to show a message in Gwyddion."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_COLUMNS = 32


def _lettering(paragraphs: Sequence[str], width: int) -> NDArray[Any]:
    """Render paragraphs as an image `width` pixels wide, with 1 for paper and 0 for ink."""
    # These are slow to load, and seldom needed.
    from matplotlib import get_data_path
    from PIL import Image, ImageDraw, ImageFont

    size = max(6, int(1.5 * width / _COLUMNS))
    font = ImageFont.truetype(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"), size)
    lines = [line for text in paragraphs for line in textwrap.wrap(text, _COLUMNS)]
    paper = Image.new("L", (width, (size + 2) * len(lines) + 6), 255)
    for number, line in enumerate(lines):
        ImageDraw.Draw(paper).text((3, 2 + number * (size + 2)), line, fill=0, font=font)
    return np.asarray(paper) / 255


def captioned(z: NDArray[Any], paragraphs: Sequence[str]) -> NDArray[Any]:
    """A picture of the heights with text at its top, to lay over them as a presentation."""
    picture = np.where(np.isfinite(z), z, 0.0)
    picture = (picture - picture.min()) / (np.ptp(picture) or 1.0)
    banner = _lettering(paragraphs, z.shape[1])[: len(z)]
    picture[: len(banner)] = banner
    return picture
