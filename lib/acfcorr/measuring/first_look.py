"""The first look at one scan: its result with the advice followed, and what that rests on."""

from __future__ import division, unicode_literals

from ..core.advice import MOST_ROUNDS, with_advice
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from .measure import measure, scan_of

MYPY = False
if MYPY:
    from collections.abc import Collection
    from typing import Any

    from ..core.options import Options
    from ..core.scan import Scan
    from ..importing.channel import Channel
    from .rows import Measurement

# Outliers that move sigma by more than this share are worth a second value.
_NOTABLE = 0.1


class Look(Frozen):
    """What a user sees first.

    row            The result to show.
    advice         The options that the advice has changed for it, by name.
    with_outliers  The same result with the outliers kept, if they move sigma notably; or None.
    """

    row = REQUIRED  # type: Measurement
    advice = {}  # type: dict[str, Any]
    with_outliers = None  # type: Measurement | None


def leading_sigma(row):
    # type: (Measurement) -> str
    """Return the key of the sigma that a row's verdict offers: the whole one, or the band's."""
    trusted = row.trusted()
    return "band_sigma" if "band_sigma" in trusted and "sigma" not in trusted else "sigma"


def _with_outliers(row, channel, scan):
    # type: (Measurement, Channel, Scan) -> Measurement | None
    if row.options.outliers != "exclude" or not row.roughness.excluded_share:
        return None
    key = leading_sigma(row)
    options = row.options.replace(
        outliers="keep",
        degree=row.roughness.degree,
        band=row.options.band if key != "sigma" else None,
        spectrum=False,
        areal=False,
        shape=False,
    )
    kept = measure(row.file, channel, options, scan, gives_advice=False)
    own, other = row.quantity(key), kept.quantity(key)
    if not (own and own.value and other and other.value):
        return None
    return kept if abs(other.value / own.value - 1) > _NOTABLE else None


def look_after(asked, channel, scan=None, fixed=()):
    # type: (Measurement, Channel, Scan | None, Collection[str]) -> Look
    """Return the Look at a channel whose row with the user's options is `asked`.

    The advice may change no option that is named in `fixed`.
    """
    row, advice = asked, {}  # type: Measurement, dict[str, Any]
    if row.result is None:
        return Look(row=row)
    try:
        scan = scan or scan_of(channel, row.options)
    except AcfError:
        return Look(row=row)
    for _ in range(MOST_ROUNDS):
        more = {name: value for name, value in row.roughness.advice.items() if name not in fixed}
        again = measure(row.file, channel, with_advice(row.options, more), scan) if more else None
        if again is None or again.result is None:
            break
        row, advice = again, dict(advice, **{str(name): more[name] for name in more})
    return Look(row=row, advice=advice, with_outliers=_with_outliers(row, channel, scan))


def first_look(file, channel, options, scan, fixed):
    # type: (str, Channel, Options, Scan, Collection[str]) -> Look
    """Measure a channel, and follow its advice on all options but the `fixed` ones."""
    return look_after(measure(file, channel, options, scan), channel, scan, fixed)
