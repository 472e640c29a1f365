"""Warnings about the levelling, and what was done to the data before."""

from __future__ import division

from ..warning import JUDGED, RoughnessWarning

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Interval
    from ..prepare.degree import Degree
    from ..warning import Warnings

# A rise of sigma by this factor does not matter, however narrow the interval is.
_NEGLIGIBLE_RISE = 1.02


def prelevelled(asked, used, has_background):
    # type: (int, int, bool) -> Warnings
    """A warning if earlier levelling made the degree `used` higher than the one `asked` for.

    With a background, the warning gives no advice, as the warning about the background does that.
    """
    if used == asked:
        return []
    text = (
        "The lines were already levelled to degree %d, so the correction is for that degree and "
        "not for %d." % (used, asked)
    )
    text += "" if has_background else " Report degree %d, or measure the unlevelled data." % used
    return [RoughnessWarning("prelevelled", text)]


def levelled_across(degrees, trusted):
    # type: (list[int], bool) -> Warnings
    """A warning if the columns of images are measured whose rows were levelled to `degrees`.

    `trusted` says whether the loss from that levelling could be corrected reliably.
    """
    if not degrees:
        return []
    text = "The rows were already levelled to degree %d, which also lowers the ACF along the "
    if trusted:
        text += "columns. That loss is corrected too; report both degrees."
    else:
        text += (
            "columns, and here that loss cannot be corrected reliably: the rows are too short "
            "for this roughness. Measure along the rows, or use the unlevelled data."
        )
    return [RoughnessWarning("prelevelled", text % max(degrees), spoils=() if trusted else JUDGED)]


def background(degree):
    # type: (Degree) -> Warnings
    """The warning that a higher degree would still change the result."""
    text = "Bow, terraces or waviness count as roughness, and "
    if degree.settled is None:
        text += (
            "no higher levelling degree removes them. Mask the steps and large features, "
            "measure a flatter place, or report a band."
        )
    elif degree.waviness == float("inf"):
        text += (
            "it takes levelling degree %d to remove them. But they differ from line to line, so "
            "that would remove part of the surface: report a band, or scan longer lines."
            % degree.settled
        )
    else:
        text += "it takes levelling degree %d to remove them." % degree.settled
    return [RoughnessWarning("background", text)]


def waviness(degree, sigma, interval):
    # type: (Degree, float, Interval | None) -> Warnings
    """A warning if levelling removed waves of the surface that would raise `sigma` notably.

    The rise must take sigma beyond its `interval`.
    """
    allowed = max(interval[1] / sigma if interval else 0.0, _NEGLIGIBLE_RISE)
    if degree.has_background or degree.waviness <= allowed:
        return []
    text = (
        "Levelling of degree %d removes more than a bow that all lines share. It also takes "
        "waves of the surface, so the whole sigma and T are too low. Report a band, or scan "
        "longer lines." % degree.value
    )
    return [RoughnessWarning("waviness", text)]


def levelled_into_band(degree):
    # type: (int) -> Warnings
    """The warning that earlier levelling to this degree removed some of the waves in the band."""
    text = (
        "The lines were already levelled to degree %d, which took some of the waves in this band. "
        "Choose a shorter cut-off, or measure the unlevelled data." % degree
    )
    return [RoughnessWarning("prelevelled", text, spoils=JUDGED)]


def filtered(steps):
    # type: (Sequence[str]) -> Warnings
    """A warning that names the earlier `steps` that changed the roughness, if there are any."""
    if not steps:
        return []
    text = (
        "Earlier processing (%s) has changed the roughness in a way that no levelling degree "
        "describes, and that is not restored. Measure the data as they were before."
        % ", ".join(sorted(set(steps)))
    )
    return [RoughnessWarning("filtered", text)]
