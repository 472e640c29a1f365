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
        self._arguments = sources, cutoff, exclude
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

    def lowest_settled(self):
        # type: () -> Levelling | None
        """This levelling, or the next higher one that is settled."""
        sources, cutoff, exclude = self._arguments
        trial = self
        while not trial.settled and trial.degree < MAX_DEGREE:
            try:
                trial = Levelling(sources, trial.degree + 1, cutoff, exclude)
            except AcfError:
                return None
        return trial if trial.settled else None


def choose_levelling(sources, degree, cutoff, exclude):
    # type: (list[Scan], int | str, float | None, bool) -> tuple[Levelling, int | None, str]
    """The levelling for the option `degree`, the degree from there up that settles, and a note."""
    first = Levelling(sources, 0 if degree == "auto" else int(degree), cutoff, exclude)
    settled = first.lowest_settled()
    if degree != "auto":
        return first, None if settled is None else settled.degree, ""
    if settled is not None:
        return settled, settled.degree, "the lowest at which the result settles"
    usual = Levelling(sources, int(DEFAULTS.degree), cutoff, exclude)
    return usual, None, "as the result settles at no degree"
