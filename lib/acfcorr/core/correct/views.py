"""Correct each view of the prepared scans."""

from ..errors import AcfError
from ..measure.stage import observe_scans
from ..numerics.record import REQUIRED, Record
from .stage import correct

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..options import Options
    from ..prepare.earlier_levelling import Levelled
    from ..prepare.stage import Prepared
    from ..scan import Scan
    from .stage import Correction


class Corrections(Record):
    """A Correction for each view in a Prepared, under the same name.

    `ground` is also None if the ground gives no result. `ground_is_level` says whether a degree was
    found that leaves no background in the ground.
    """

    stored = surface = REQUIRED  # type: Correction
    cleaned = ground = None  # type: Correction | None
    ground_is_level = False

    def ground_values(self, dx):
        # type: (float) -> tuple[float | None, float | None]
        """sigma and T of the ground between the features; both are None if there is no ground.

        If the ground keeps a background, T is None, because the background would set it. sigma is
        only raised by a background, and is still given.
        """
        if self.ground is None:
            return None, None
        sigma, length = self.ground.values(dx)
        return sigma, length if self.ground_is_level else None


def correct_scans(scans, degree, cutoff, levellings, options):
    # type: (list[Scan], int, float | None, Sequence[Levelled | None], Options) -> Correction
    """Level some scans, and correct their pooled ACF.

    A single scan keeps its latest Correction, because a pool asks for it again.
    """
    if len(scans) > 1 or any(levellings):
        return correct(observe_scans(scans, degree, cutoff), levellings, options)
    key = degree, cutoff, options.method, options.model, options.threshold, options.choice
    if scans[0].kept.get("correction", [None])[0] != key:
        found = correct(observe_scans(scans, degree, cutoff), levellings, options)
        scans[0].kept["correction"] = key, found
    return scans[0].kept["correction"][1]


def correct_views(prepared, cutoff, options):
    # type: (Prepared, float | None, Options) -> Corrections
    """The corrections of all the views that there are. `cutoff` is in pixels."""

    def corrected(view, degree=prepared.degree.value):
        # type: (list[Scan], int) -> Correction
        return correct_scans(view, degree, cutoff, prepared.across, options)

    stored = corrected(prepared.stored)
    found = Corrections(
        stored=stored,
        surface=stored if prepared.surface is prepared.stored else corrected(prepared.surface),
        cleaned=corrected(prepared.cleaned) if prepared.cleaned else None,
    )
    if not prepared.ground:
        return found
    try:
        ground = corrected(prepared.ground, prepared.ground_degree or prepared.degree.value)
    except AcfError:
        return found
    return found.replace(ground=ground, ground_is_level=prepared.ground_degree is not None)
