"""The search for the lowest levelling degree at which the corrected result settles."""

from ..errors import AcfError
from ..inversion import invert
from ..numerics.decay import decay_lag
from ..options import DEFAULTS, MAX_DEGREE, ONE_OVER_E
from ..sums.measurement import Measured
from .artefacts import matter
from .background import is_settled
from .sampling import highest_alpha

MYPY = False
if MYPY:
    from ..scan import Scan
    from ..sums.measured_acf import Observed


def _raw_values(observed):
    # type: (Observed) -> list[float]
    return [observed.scale**0.5, decay_lag(observed.raw, ONE_OVER_E) or len(observed.raw)]


def _is_long_enough(observed):
    # type: (Observed) -> bool
    try:
        length = invert(observed, ONE_OVER_E).length
    except AcfError:
        return False
    return length <= highest_alpha(observed.n_terms) * observed.n_samples


class Levelling(object):
    """Scans at one degree.

    whole    As they are.
    cleaned  Without their outliers, which cover `outlier_share` of the area.
    checked  What the checks look at: `cleaned` if outliers are excluded or matter, since warnings
             that the outliers alone bring about would lead away from them.
    settled  Whether a higher degree would leave the result as it is; None if there is no telling.
    """

    def __init__(self, sources, degree, cutoff, exclude):
        # type: (list[Scan], int, float | None, bool) -> None
        self.whole = whole = Measured(sources, degree, cutoff)
        self.degree = whole.degree
        self.cleaned, self.outlier_share = whole.without_outliers(exclude)
        self.outliers_matter = matter(
            _raw_values(whole.observed), _raw_values(self.cleaned.observed)
        )
        self.checked = self.cleaned if exclude or self.outliers_matter else whole
        observed = self.checked.observed
        self.settled = is_settled(self.checked.scans, len(observed.acf))
        # Once levelling takes most of the roughness, every result looks settled.
        if self.settled and not _is_long_enough(observed):
            self.settled = None


def _upwards(first, sources, cutoff, exclude):
    # type: (Levelling, list[Scan], float | None, bool) -> list[Levelling]
    """A levelling and the next higher ones, up to the first that is settled."""
    tried = [first]
    while not tried[-1].settled and tried[-1].degree < MAX_DEGREE:
        try:
            tried.append(Levelling(sources, tried[-1].degree + 1, cutoff, exclude))
        except AcfError:
            break
    return tried


def choose_levelling(sources, degree, cutoff, exclude):
    # type: (list[Scan], int | str, float | None, bool) -> tuple[Levelling, int | None, str]
    """The levelling for the option `degree`, the degree from there up that settles, and a note."""
    first = Levelling(sources, 0 if degree == "auto" else int(degree), cutoff, exclude)
    if degree != "auto" and first.settled is None:
        return first, None, ""
    tried = _upwards(first, sources, cutoff, exclude)
    settled = tried[-1].degree if tried[-1].settled else None
    if degree != "auto":
        return first, settled, ""
    if settled is not None:
        return tried[-1], settled, "the lowest at which the result settles"
    tried = [trial for trial in tried if trial.degree >= int(DEFAULTS.degree)] or tried
    # A large step can blind the test at one degree and show at the next.
    if any(trial.settled is False for trial in tried):
        tried[0].settled = False
    return tried[0], None, "as no degree is seen to settle the result"
