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
MOST_ROUNDS = 3
# An image of more points than this is tried on so many of its rows, for the sake of `speed`. They
# include those on which its degree is chosen, as the number is an odd multiple of theirs.
_MOST_POINTS, _TRIAL_ROWS = 1500000, 320


def with_advice(options, advice):
    # type: (Options, dict[str, Any]) -> Options
    """The options that follow some advice. A band in it is in the data's own unit."""
    changes = {str(name): value for name, value in advice.items()}
    return options.replace(**dict(changes, band_unit=None) if "band" in advice else changes)


def _thinned_for_trials(scan):
    # type: (Scan) -> Scan
    """The levelling of the rows shows only in all of the columns."""
    if scan.heights.size <= _MOST_POINTS or len(scan.heights) < 2 * _TRIAL_ROWS or scan.is_turned:
        return scan
    return thinned(scan, spread(len(scan.heights), _TRIAL_ROWS))


def _warning_codes(result):
    # type: (Roughness | Band | None) -> list[str]
    return [warning.code for warning in result.warnings] if result else []


def _needs_band(result):
    # type: (Roughness) -> bool
    """A poor fit is mended by another method, and the instrument's faults by no option."""
    not_helped_by_band = "poor_fit", "tip", "unrepeatable"
    return any("sigma" in w.spoils and w.code not in not_helped_by_band for w in result.warnings)


def _option_changes(result, band, options, keep_degree):
    # type: (Roughness, Band | None, Options, bool) -> dict[str, Any]
    changes = {}  # type: dict[str, Any]
    can_settle = not keep_degree and result.settled_degree not in (None, result.degree)
    if "background" in _warning_codes(result) and can_settle:
        changes["degree"] = result.settled_degree
    if (
        "outliers" in _warning_codes(result) + _warning_codes(band)
        and options.outliers != "exclude"
    ):
        changes["outliers"] = "exclude"
    return changes


def _tried_advice(result, scans, steps, options, keep_degree):
    # type: (Roughness, list[Scan], list[float], Options, bool) -> tuple[dict[str, Any], Roughness]
    """The advice, and the whole result that it leads to."""
    advice, band = {}, None  # type: dict[str, Any], Band | None
    for _ in range(MOST_ROUNDS):
        changes, band = _option_changes(result, None, options, keep_degree), None
        if not changes and (options.band or _needs_band(result)):
            try:
                band = band_of(scans, steps, options.replace(band=options.band or "auto"))
            except AcfError:
                break
            changes = _option_changes(result, band, options, keep_degree)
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
    return advice, result


def advice_for(result, scans, steps, options):
    # type: (Roughness, list[Scan], list[float], Options) -> dict[str, Any]
    """For the `result` of some scans. A band is the last resort, as it is another quantity."""
    if result.warnings or options.band:
        scans = [_thinned_for_trials(scan) for scan in scans]
    advice, outcome = _tried_advice(result, scans, steps, options, False)
    if "degree" in advice and "waviness" in _warning_codes(outcome):
        # The higher degree would remove part of the surface with the background.
        return _tried_advice(result, scans, steps, options, True)[0]
    return advice
