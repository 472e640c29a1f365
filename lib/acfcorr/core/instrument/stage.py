"""Add the checks of the tip and the retrace to a result, if the options ask for them."""

from __future__ import division

from ..scan import level
from ..warning import in_order
from .repeating import repeating_part
from .tip import tip_of, tip_warnings

MYPY = False
if MYPY:
    from ..options import Options
    from ..prepare.stage import Prepared
    from ..result import Roughness
    from ..scan import LevelledScan, Scan


def without_spikes(prepared, cutoff):
    # type: (Prepared, float | None) -> list[LevelledScan]
    """The levelled scans without their outliers, for measuring how sharp their peaks are.

    Spikes are sharper than the tip, and so are masked. Common features are not, and so stay.
    """
    return [level(one.without_outliers, prepared.degree.value, cutoff) for one in prepared.scans]


def with_instrument(result, scans, prepared, cutoff, options):
    # type: (Roughness, list[Scan], Prepared, float | None, Options) -> Roughness
    """The `result` of `scans`, with the fields and warnings for any tip radius and retraces."""
    if options.tip_radius:
        tip = tip_of(without_spikes(prepared, cutoff), result.dx, options.tip_radius, result.noise)
        new = tip_warnings(tip.change, options.tip_radius)
        result = result.replace(
            tip_radius=options.tip_radius,
            tip_wavelength=tip.wavelength,
            tip_change=tip.change,
            peak_radius=tip.peak_radius,
            warnings=tuple(in_order(list(result.warnings) + new)),
        )
    if any(scan.retrace for scan in scans):
        repeatable, new = repeating_part(result, scans, prepared, cutoff, options)
        warnings = tuple(in_order(list(result.warnings) + new))
        result = result.replace(repeatable=repeatable, warnings=warnings)
    return result
