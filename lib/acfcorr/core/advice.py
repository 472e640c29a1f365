"""Advise the options that would remove the warnings of a result.

Each change is tried before it is advised, so the user needs to follow the advice only once.
"""

from .band.estimate import band_of
from .errors import AcfError
from .multiscale.analysis import analyse_sizes
from .numerics.sampling import spread
from .prepare.outliers import thinned
from .warning import KINDS, codes_of

MYPY = False
if MYPY:
    from typing import Any

    from .band.result import Band
    from .options import Options
    from .result import Roughness
    from .scan import Scan

# One change can reveal another fault: dust under a bow, or a bow under the dust.
MOST_ROUNDS = 3
# To save time (`speed` benchmark), an image of more than _MOST_POINTS is tried on _TRIAL_ROWS of
# its rows. These include the rows on which its degree is chosen, because _TRIAL_ROWS is an odd
# multiple of their number.
_MOST_POINTS, _TRIAL_ROWS = 1500000, 320


def with_advice(options, advice):
    # type: (Options, dict[str, Any]) -> Options
    """A copy of the options with the `advice` applied. An advised band is in the data's unit."""
    changes = {str(name): value for name, value in advice.items()}
    return options.replace(**dict(changes, band_unit=None) if "band" in advice else changes)


def _thinned_for_trials(scan):
    # type: (Scan) -> Scan
    """Evenly spread rows of a large scan, on which trials are faster. A small scan stays whole.

    A scan that is analysed along its columns stays whole too, because an earlier levelling of its
    rows can be detected only from all of the columns.
    """
    if scan.heights.size <= _MOST_POINTS or len(scan.heights) < 2 * _TRIAL_ROWS or scan.is_turned:
        return scan
    return thinned(scan, spread(len(scan.heights), _TRIAL_ROWS))


def _needs_band(result):
    # type: (Roughness) -> bool
    """Whether a warning spoils sigma for a reason that measuring in a band could avoid."""
    return any("sigma" in w.spoils and KINDS[w.code].tries_band for w in result.warnings)


def _option_changes(result, band, options, keep_degree):
    # type: (Roughness, Band | None, Options, bool) -> dict[str, Any]
    """The changes of `degree` and `outliers` that the warnings call for, by option name.

    The warnings are those of the `result` and of any `band`. With `keep_degree`, no other degree is
    proposed.
    """
    changes = {}  # type: dict[str, Any]
    can_settle = not keep_degree and result.settled_degree not in (None, result.degree)
    if "background" in codes_of(result.warnings) and can_settle:
        changes["degree"] = result.settled_degree
    if (
        "outliers" in codes_of(result.warnings + (band.warnings if band else ()))
        and options.outliers != "exclude"
    ):
        changes["outliers"] = "exclude"
    return changes


def _tried_advice(result, scans, steps, options, keep_degree):
    # type: (Roughness, list[Scan], list[float], Options, bool) -> tuple[dict[str, Any], Roughness]
    """Change the options and analyse again, until the warnings call for no further change.

    Returns the advice, and the result for the whole surface (not for a band) that it leads to.
    """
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
    """The options to change, by name, to remove the warnings from the `result` of some scans.

    A band is advised only as the last resort, because it measures another quantity.
    """
    if result.warnings or options.band:
        scans = [_thinned_for_trials(scan) for scan in scans]
    advice, outcome = _tried_advice(result, scans, steps, options, False)
    if "degree" in advice and "waviness" in codes_of(outcome.warnings):
        # The higher degree would remove part of the surface with the background.
        return _tried_advice(result, scans, steps, options, True)[0]
    return advice
