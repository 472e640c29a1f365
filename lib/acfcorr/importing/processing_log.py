"""What Gwyddion's processing log says was done to the heights."""

from __future__ import division, unicode_literals

import math
import re

from ..core.scan import History

MYPY = False
if MYPY:
    from collections.abc import Sequence

_ENTRY = re.compile(r"(?s)(\w+)::([\w-]+)\((.*)\)@")
# Numbers have the decimal mark of the user's locale. Settings are separated by ", ".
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
    # The remaining steps put the heights on a new grid.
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
# Gwyddion 3 has renamed its tools. All other steps, and their settings, have kept their names.
_TOOLS_OF_GWYDDION_3 = {
    "filter": "GwyToolFilter",
    "crop": "GwyToolCrop",
    "level3": "GwyToolLevel3",
    "path-level": "GwyToolPathLevel",
}
_SWAP_AXES = ("rotate_90_cw", "rotate_90_ccw", "flip_diagonally")
# The steps that make a new image, in which there is nothing to undo.
_NEW_IMAGE = (
    "duplicate binning scale resample square_samples rotate unrotate correct_affine polydistort "
    "correct_perspective displfield straighten_path convolve deconvolve raveraging coerce "
    "xydenoise freq_split fft_filter_1d fft_filter_2d tip_dilation tip_reconstruction"
).split()
_ACFCORR_STEP = "acfcorr_roughness"
# The numbers that the log gives to some methods of Align Rows.
_POLYNOMIAL, _MEDIAN, _FACET_TILT = 0, 1, 7
_FLATTEN_BASE_DEGREE, _HIGHEST_DEGREE = 5, 11


class Step(object):
    """An entry of the log, such as "proc::align_rows(method=1)@...", of kind "proc".

    name         The name that Gwyddion 2 gives the step.
    settings     The numeric settings by name. A setting that has its default may be missing.
    undone       Whether an Undo took the step back, as far as the log shows.
    before_undo  Whether any Undo came after the step, so that `undone` may be wrong. The log does
                 not say what an Undo took back, and some changes leave no entry, or leave
                 nothing to undo.
    """

    def __init__(self, kind, name, settings):
        # type: (str, str, str) -> None
        self.kind, self.undone, self.before_undo = kind, False, False
        self.name = _TOOLS_OF_GWYDDION_3.get(name, name) if kind == "tool" else name
        self.settings = {
            key: float({"True": "1", "False": "0"}.get(text, re.sub(_DECIMAL_MARK, ".", text)))
            for key, text in _SETTING.findall(settings)
        }

    def integer_setting(self, key, default):
        # type: (str, int) -> int
        """The value of a setting that is a choice or a degree, limited to 0 to _HIGHEST_DEGREE."""
        return int(min(max(self.settings.get(key, default), 0), _HIGHEST_DEGREE))


def steps_of(log):
    # type: (Sequence[str]) -> list[Step]
    """The steps in a log, each marked with the effect of later Undo and Redo entries.

    The entries for Undo, Redo and acfcorr's own measurements are not in the list.
    """
    steps, undoable = [], []  # type: list[Step], list[Step]
    # For each Undo that no Redo has cancelled: the step that it took back, and the number of steps
    # that came before the Undo.
    undos = []  # type: list[tuple[Step | None, int]]
    for step in (Step(*match.groups()) for match in map(_ENTRY.match, log) if match):
        if (step.kind, step.name) == ("builtin", "undo"):
            undos.append((undoable.pop() if undoable else None, len(steps)))
        elif (step.kind, step.name) == ("builtin", "redo"):
            undoable += [redone for redone, _ in undos[-1:] if redone]
            del undos[-1:]
        elif step.name == _ACFCORR_STEP:
            undoable += [step] * step.integer_setting("mask_outliers", 0)
        else:
            steps.append(step)
            undoable = [] if step.kind == "file" or step.name in _NEW_IMAGE else undoable + [step]
    for taken_back, count in undos:
        for step in steps[:count]:
            step.undone, step.before_undo = step.undone or step is taken_back, True
    return steps


def _aligned_degree(step):
    # type: (Step) -> int
    """The degree of the polynomial that an Align Rows step subtracted from each line.

    If a polynomial step may have been undone, the result is 0. The heights themselves show whether
    a polynomial was subtracted, so the decision is left to the analysis of the heights.
    """
    degrees = {_POLYNOMIAL: step.integer_setting("max_degree", 1), _FACET_TILT: 1}
    method = step.integer_setting("method", _MEDIAN)
    return 0 if method == _POLYNOMIAL and step.before_undo else degrees.get(method, 0)


def _polynomial_terms(step):
    # type: (Step) -> set[tuple[int, int]]
    """The powers of x and y that Polynomial Background or Flatten Base subtracts."""
    if step.name == "flatten_base":
        x = y = total = _FLATTEN_BASE_DEGREE
    elif step.integer_setting("independent", 1):
        x, y = step.integer_setting("col_degree", 3), step.integer_setting("row_degree", 3)
        total = x + y
    else:
        x = y = total = step.integer_setting("max_degree", 3)
    return {(i, j) for i in range(x + 1) for j in range(y + 1) if i + j <= total}


def _quarter_turns(step):
    # type: (Step) -> int | None
    """The number of quarter turns that a step makes; None if it does anything else.

    A step that only swaps the axes counts as one turn.
    """
    if step.name != "rotate":
        return 1 if step.name in _SWAP_AXES else None
    turns = math.fmod(min(abs(step.settings.get("angle", 0.0)), 1e6), 2 * math.pi) / (math.pi / 2)
    return int(round(turns)) if abs(turns - round(turns)) < 1e-4 else None


def _turned(degrees, terms, turns):
    # type: (list[int], set[tuple[int, int]], int) -> tuple[list[int], set[tuple[int, int]]]
    """The `degrees` of (rows, columns) and the powers (x, y) in `terms`, after some quarter turns.

    An odd number of quarter turns swaps the axes.
    """
    return (degrees[::-1], {(j, i) for i, j in terms}) if turns % 2 else (degrees, terms)


def history_of(log, direction):
    # type: (Sequence[str], str) -> History
    """The levelling and filtering that a log records, for an analysis of "rows" or "columns"."""
    steps, degrees = steps_of(log), [-1, -1]
    filters, terms = [], set()  # type: list[str], set[tuple[int, int]]
    for step in (step for step in steps if not step.undone):
        turns = _quarter_turns(step)
        if turns is not None:
            degrees, terms = _turned(degrees, terms, turns)
        elif step.name == "align_rows":
            columns = step.integer_setting("direction", 0) == 1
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
