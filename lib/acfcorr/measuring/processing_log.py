"""What Gwyddion's processing log says was done to the heights."""

from __future__ import unicode_literals

import re

from ..core.sums.history import History

MYPY = False
if MYPY:
    from collections.abc import Sequence

_ENTRY = re.compile(r"\w+::([\w-]+)\((.*)\)@")
# The steps that take away roughness, by their names in the log and in the menus.
_FILTERS = {
    "median-bg": "Median Level",
    "trimmed_mean": "Trimmed Mean",
    "arc_revolve": "Revolve Arc",
    "sphere_revolve": "Revolve Sphere",
    "GwyToolFilter": "the Filter tool",
    "convolution_filter": "Convolution Filter",
    "convolve": "Convolve",
    "rank_filter": "Rank Filter",
    "fft_filter_1d": "1D FFT Filtering",
    "fft_filter_2d": "2D FFT Filtering",
    "freq_split": "Frequency Split",
    "dwtdenoise": "DWT Denoise",
    "dwtanisotropy": "DWT Anisotropy",
    "xydenoise": "XY Denoise",
}
_SWAP_AXES = ("rotate_90_cw", "rotate_90_ccw", "flip_diagonally")
_POLYNOMIAL, _MEDIAN, _FACET_TILT = 0, 1, 7


def _aligned(arguments):
    # type: (str) -> tuple[bool, int]
    """Whether Align Rows worked on columns, and its degree. Default values may be missing."""
    values = {key: int(value) for key, value in re.findall(r"(\w+)=(\d+)\b", arguments)}
    degrees = {_POLYNOMIAL: values.get("max_degree", 1), _FACET_TILT: 1}
    return values.get("direction", 0) == 1, degrees.get(values.get("method", _MEDIAN), 0)


def history_of(log, direction):
    # type: (Sequence[str], str) -> History
    """The history of the rows or the columns."""
    degrees, filters = [-1, -1], []
    for match in filter(None, map(_ENTRY.match, log)):
        name = match.group(1)
        if name == "align_rows":
            columns, degree = _aligned(match.group(2))
            degrees[columns] = max(degrees[columns], degree)
        elif name in _SWAP_AXES:
            degrees.reverse()
        elif name in _FILTERS:
            filters.append(_FILTERS[name])
    along, across = degrees[::-1] if direction == "columns" else degrees
    return History(along, across, filters)
