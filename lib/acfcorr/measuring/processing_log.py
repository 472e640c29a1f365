"""What Gwyddion's processing log says was done to the heights."""

from __future__ import division, unicode_literals

import math
import re

from ..core.scan import History

MYPY = False
if MYPY:
    from collections.abc import Sequence

_ENTRY = re.compile(r"(?s)(\w+)::([\w-]+)\((.*)\)@")
# Numbers have the decimal mark of the user's locale. A comma and a space part the settings.
_DECIMAL_MARK = "[.,\u066b]"
_SETTING = re.compile(
    r"(\w+)=(True|False|[-+]?\d+(?:%s\d+|\.)?(?:e[-+]?\d+)?)(?=,(?!\d)|$)" % _DECIMAL_MARK
)
# The steps that change the roughness, by their names in the log and in the menus.
_BACKGROUNDS = {
    "median-bg": "Median Level",
    "trimmed_mean": "Trimmed Mean",
    "arc_revolve": "Revolve Arc",
    "sphere_revolve": "Revolve Sphere",
    "freq_split": "Frequency Split",
}
_FILTERS = {
    "GwyToolFilter": "the Filter tool",
    "convolution_filter": "Convolution Filter",
    "convolve": "Convolve",
    "deconvolve": "Deconvolve",
    "rank_filter": "Rank Filter",
    "fft_filter_1d": "1D FFT Filtering",
    "fft_filter_2d": "2D FFT Filtering",
    "dwtdenoise": "DWT Denoise",
    "dwtanisotropy": "DWT Anisotropy",
    "xydenoise": "XY Denoise",
    "raveraging": "Radial Smoothing",
    "threshold": "Limit Range",
    "coerce": "Coerce",
    "tip_dilation": "Tip Dilation",
    "tip_reconstruction": "Surface Reconstruction",
    # These put the heights on a new grid.
    "binning": "Binning",
    "scale": "Scale",
    "resample": "Resample",
    "square_samples": "Square Samples",
    "rotate": "Rotate by Angle",
    "unrotate": "Unrotate",
    "correct_affine": "Affine Distortion",
    "correct_perspective": "Perspective Distortion",
    "polydistort": "Polynomial Distortion",
    "displfield": "Displacement Field",
    "straighten_path": "Straighten Path",
}
_SWAP_AXES = ("rotate_90_cw", "rotate_90_ccw", "flip_diagonally")
# These make a new image, in which there is nothing to undo.
_NEW_IMAGE = (
    "duplicate binning scale resample square_samples rotate unrotate correct_affine polydistort "
    "correct_perspective displfield straighten_path convolve deconvolve raveraging coerce "
    "xydenoise freq_split fft_filter_1d fft_filter_2d tip_dilation tip_reconstruction"
).split()
_OWN = "acfcorr_roughness"
_POLYNOMIAL, _MEDIAN, _FACET_TILT = 0, 1, 7
_FLATTEN_BASE_DEGREE, _HIGHEST_DEGREE = 5, 11


class Step(object):
    """An entry of the log, with its numeric settings. Those at their defaults may be missing.

    undone    Whether an Undo took it back, as far as the log can tell.
    in_doubt  Whether any Undo came after it. The log does not say what an Undo took back, and
              some changes leave no entry, or nothing to undo.
    """

    def __init__(self, kind, name, settings):
        # type: (str, str, str) -> None
        self.kind, self.name, self.undone, self.in_doubt = kind, name, False, False
        self.settings = {
            key: float({"True": "1", "False": "0"}.get(text, re.sub(_DECIMAL_MARK, ".", text)))
            for key, text in _SETTING.findall(settings)
        }

    def whole(self, key, default):
        # type: (str, int) -> int
        """A setting that is a choice or a degree."""
        return int(min(max(self.settings.get(key, default), 0), _HIGHEST_DEGREE))


def steps_of(log):
    # type: (Sequence[str]) -> list[Step]
    """The steps in a log, with Undo and Redo played through. Our own measurements are no steps."""
    steps, undoable = [], []  # type: list[Step], list[Step]
    # For each Undo that stands: the step that it took back, and how many steps came before it.
    undos = []  # type: list[tuple[Step | None, int]]
    for step in (Step(*match.groups()) for match in map(_ENTRY.match, log) if match):
        if (step.kind, step.name) == ("builtin", "undo"):
            undos.append((undoable.pop() if undoable else None, len(steps)))
        elif (step.kind, step.name) == ("builtin", "redo"):
            undoable += [redone for redone, _ in undos[-1:] if redone]
            del undos[-1:]
        elif step.name == _OWN:
            undoable += [step] * step.whole("mask_outliers", 0)
        else:
            steps.append(step)
            undoable = [] if step.kind == "file" or step.name in _NEW_IMAGE else undoable + [step]
    for taken_back, count in undos:
        for step in steps[:count]:
            step.undone, step.in_doubt = step.undone or step is taken_back, True
    return steps


def _aligned_degree(step):
    # type: (Step) -> int
    """That of Align Rows. The heights show a polynomial, so in doubt it is left to them."""
    degrees = {_POLYNOMIAL: step.whole("max_degree", 1), _FACET_TILT: 1}
    method = step.whole("method", _MEDIAN)
    return 0 if method == _POLYNOMIAL and step.in_doubt else degrees.get(method, 0)


def _polynomial_terms(step):
    # type: (Step) -> set[tuple[int, int]]
    """The powers of x and y that Polynomial Background or Flatten Base subtracts."""
    if step.name == "flatten_base":
        x = y = total = _FLATTEN_BASE_DEGREE
    elif step.whole("independent", 1):
        x, y = step.whole("col_degree", 3), step.whole("row_degree", 3)
        total = x + y
    else:
        x = y = total = step.whole("max_degree", 3)
    return {(i, j) for i in range(x + 1) for j in range(y + 1) if i + j <= total}


def _quarter_turns(step):
    # type: (Step) -> int | None
    """How many a step makes, if that is all that it does."""
    if step.name != "rotate":
        return 1 if step.name in _SWAP_AXES else None
    turns = math.fmod(min(abs(step.settings.get("angle", 0.0)), 1e6), 2 * math.pi) / (math.pi / 2)
    return int(round(turns)) if abs(turns - round(turns)) < 1e-4 else None


def _turned(degrees, terms, turns):
    # type: (list[int], set[tuple[int, int]], int) -> tuple[list[int], set[tuple[int, int]]]
    """An odd number of quarter turns swaps the axes."""
    return (degrees[::-1], {(j, i) for i, j in terms}) if turns % 2 else (degrees, terms)


def history_of(log, direction):
    # type: (Sequence[str], str) -> History
    """The history of the rows or the columns."""
    steps, degrees = steps_of(log), [-1, -1]
    filters, terms = [], set()  # type: list[str], set[tuple[int, int]]
    for step in (step for step in steps if not step.undone):
        turns = _quarter_turns(step)
        if turns is not None:
            degrees, terms = _turned(degrees, terms, turns)
        elif step.name == "align_rows":
            columns = step.whole("direction", 0) == 1
            degrees[columns] = max(degrees[columns], _aligned_degree(step))
        elif step.name in ("polylevel", "flatten_base"):
            terms |= _polynomial_terms(step)
        elif step.name in _FILTERS:
            filters.append(_FILTERS[step.name])
    degrees, terms = _turned(degrees, terms, int(direction == "columns"))
    removals = [step for step in steps if step.name in _BACKGROUNDS]
    backgrounds = [_BACKGROUNDS[step.name] for step in removals if not step.undone]
    undone = [_BACKGROUNDS[step.name] for step in removals if step.undone]
    return History(
        along=degrees[0],
        across=degrees[1],
        filters=filters,
        backgrounds=backgrounds,
        undone=undone,
        terms=terms,
    )
