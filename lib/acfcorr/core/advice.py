"""The options that mend what options can mend. Each is tried, so that one round is enough."""

from .band.estimate import band_of
from .errors import AcfError
from .numerics.sampling import spread
from .prepare.outliers import thinned
from .sizes.analysis import analyse_sizes

MYPY = False
if MYPY:
    from typing import Any

    from .band.result import Band
    from .options import Options
    from .result import Roughness
    from .scan import Scan

# One change can bring another fault to light: dust under a bow, or a bow under the dust.
_ROUNDS = 3
# An image of more points than this is tried on so many of its rows, for the sake of `speed`. They
# include those on which its degree is chosen, as the number is an odd multiple of theirs.
_MOST_POINTS, _TRIAL_ROWS = 1500000, 320


def _for_trials(scan):
    # type: (Scan) -> Scan
    """The levelling of the rows shows only in all of the columns."""
    if scan.heights.size <= _MOST_POINTS or len(scan.heights) < 2 * _TRIAL_ROWS or scan.is_turned:
        return scan
    return thinned(scan, spread(len(scan.heights), _TRIAL_ROWS))


def _codes(result):
    # type: (Roughness | Band | None) -> list[str]
    return [warning.code for warning in result.warnings] if result else []


def _needs_band(result):
    # type: (Roughness) -> bool
    """A poor fit is mended by another method, and the instrument's faults by no option."""
    other = "poor_fit", "tip", "unrepeatable"
    return any("sigma" in w.spoils and w.code not in other for w in result.warnings)


def _changes(result, band, options):
    # type: (Roughness, Band | None, Options) -> dict[str, Any]
    changes = {}  # type: dict[str, Any]
    if "background" in _codes(result) and result.settled_degree not in (None, result.degree):
        changes["degree"] = result.settled_degree
    if "outliers" in _codes(result) + _codes(band) and options.outliers != "exclude":
        changes["outliers"] = "exclude"
    return changes


def advice_for(result, scans, steps, options):
    # type: (Roughness, list[Scan], list[float], Options) -> dict[str, Any]
    """For the `result` of some scans. A band is the last resort, as it is another quantity."""
    advice, band = {}, None  # type: dict[str, Any], Band | None
    if result.warnings or options.band:
        scans = [_for_trials(scan) for scan in scans]
    for _ in range(_ROUNDS):
        changes, band = _changes(result, None, options), None
        if not changes and (options.band or _needs_band(result)):
            try:
                band = band_of(scans, steps, options.replace(band=options.band or "auto"))
            except AcfError:
                break
            changes = _changes(result, band, options)
        if not changes:
            break
        options = options.replace(**changes)
        try:
            result = analyse_sizes(scans, steps, options).result
        except AcfError:
            break
        advice.update(changes)
    if band and not options.band and _needs_band(result) and "sigma" in band.trusted:
        advice["band"] = band.longest
    return advice
