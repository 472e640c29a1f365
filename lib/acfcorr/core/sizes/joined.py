"""Several sizes analysed and joined, with the warnings that still apply after the join."""

from __future__ import division

from collections import OrderedDict

import numpy as np

from ..analysis import analyse
from ..errors import AcfError
from ..instrument.tip import tip_warnings
from ..judge.artefacts import features, noisy, outliers
from ..judge.sampling import MIN_PIXELS
from ..numerics.decay import decay_length
from ..numerics.record import REQUIRED, Record
from ..options import DEFAULTS, ONE_OVER_E
from ..prepare.outliers import differ_notably
from . import grouping
from .curves import curve_of
from .joint_acf import joint_acf

MYPY = False
if MYPY:
    from ..analysis import Analysis
    from ..hints import Array
    from ..options import Options
    from ..warning import RoughnessWarning, Warnings
    from .curves import Curve
    from .grouping import Size
    from .joint_acf import JointAcf

# These warnings are about a correction that is used for the largest scans only.
_LARGEST_ONLY_CODES = ("short_scan", "background", "waviness", "periodic", "poor_fit", "short_acf")


def _analysed(size, options):
    # type: (Size, Options) -> Analysis
    """The Analysis of one size. An error message says which scans caused it."""
    try:
        return analyse(size.scans, size.step, options)
    except AcfError as error:
        among = " among them" * (len(size.scans) > 1)
        raise AcfError("%s%s: %s" % (size.name(), among, error.args[0]))


class Joined(Record):
    """The join of several sizes.

    joint    The joint ACF with its curves.
    largest  The curve of the scans with the longest lines.
    finest   The curve of the scans with the smallest step.
    acf      The joint ACF as it is reported, which is without the noise if `noise_free` is set.
    noise    The variance of the white noise in the finest scans.
    cleaned  The join without the outliers that were kept, or None.
    ground   The join without outliers and common features, or None.
    """

    joint = REQUIRED  # type: JointAcf
    largest = finest = REQUIRED  # type: Curve
    acf = REQUIRED  # type: Array
    noise, noise_free = 0.0, False
    cleaned = ground = None  # type: Joined | None

    def reported(self, acf):
        # type: (Array) -> Array
        """An ACF without the noise, if the method leaves that out."""
        return np.asarray(acf - self.noise * self.noise_free * (self.joint.lags == 0))

    def decay(self, acf, threshold):
        # type: (Array, float) -> float
        """The lag at which an ACF falls to a share of its start."""
        length = decay_length(self.joint.lags, acf, threshold * acf[0])
        if not length:
            raise AcfError(
                "the joint ACF never falls to %.3g of G(0). Add a larger scan, or raise the "
                "threshold" % threshold
            )
        return length

    def remaining_warnings(self):
        # type: () -> Warnings
        """The warnings of the single sizes that still apply to the joint result.

        Each code appears once, and names its scans. Tip and noise are judged anew for the join.
        """
        resolved = self.decay(self.acf, ONE_OVER_E) >= MIN_PIXELS * self.finest.step
        kept = OrderedDict()  # type: dict[str, list[tuple[str, RoughnessWarning]]]
        for curve in sorted(self.joint.curves, key=lambda curve: curve.step):
            dropped = ["noisy", "tip", "imprecise"]
            dropped += () if curve is self.largest else _LARGEST_ONLY_CODES
            dropped += ["undersampled"] if resolved or curve is not self.finest else []
            warnings = curve.analysis.result.warnings
            if {"short_scan", "background", "waviness"} & set(dropped) & {w.code for w in warnings}:
                # A few hills of the longer scale make any small scan uneven, or look like dust.
                dropped += ["uneven"] + ["outliers"] * (not self._differs_from(self.cleaned))
                dropped += ["features"] * (not self._differs_from(self.ground))
            for warning in warnings:
                if warning.code not in dropped:
                    kept.setdefault(warning.code, []).append((curve.name, warning))
        found = [self._merged_warning(cases) for cases in kept.values()]
        radius = self.largest.analysis.result.tip_radius
        found += tip_warnings(self.tip_change(), radius) if radius else []
        return found + noisy(self.acf[0] ** 0.5, np.sqrt(self.noise), self.noise_free)

    def tip_change(self):
        # type: () -> float
        """The most that the trial tip changes in any size, as a share of the joint sigma."""
        results = [curve.analysis.result for curve in self.joint.curves]
        changes = [
            (r.tip_change or 0.0) * min(r.raw_sigma**2 / self.joint.raw[0], 1) for r in results
        ]
        return float(max(changes, key=abs))

    def values(self):
        # type: () -> tuple[float, float]
        """sigma and T of the joint ACF."""
        threshold = self.largest.analysis.result.threshold
        return float(np.sqrt(self.acf[0])), self.decay(self.acf, threshold)

    def ground_values(self):
        # type: () -> tuple[float | None, float | None]
        """sigma and T of the ground between the features; both are None if there is no ground.

        If the ground keeps a background, T is None, because the background would set it. sigma is
        only raised by a background, and is still given.
        """
        if self.ground is None:
            return None, None
        sigma, length = self.ground.values()
        return (
            sigma,
            None if self.ground.largest.analysis.prepared.degree.has_background else length,
        )

    def _differs_from(self, other):
        # type: (Joined | None) -> bool
        """Whether there is an `other` join, and its sigma or T differs notably from this one's."""
        return bool(other and differ_notably(self.values(), other.values()))

    def _merged_warning(self, cases):
        # type: (list[tuple[str, RoughnessWarning]]) -> RoughnessWarning
        """One warning in place of several with one code. Each case is (scan names, warning)."""
        names, code = list(OrderedDict.fromkeys(name for name, _ in cases)), cases[0][1].code
        if code == "outliers":
            (warning,) = outliers(self.shares()[0], *(self.cleaned or self).values())
            return warning.about("In " + " and ".join(names))
        if code == "features":
            (warning,) = features(self.shares()[1], *self.ground_values())
            return warning.about("In " + " and ".join(names))
        name, worst = max(cases, key=lambda case: len(case[1].spoils))
        others = " and ".join(other for other in names if other != name)
        return worst.about(name + (", and likewise " + others if others else ""))

    def shares(self):
        # type: () -> tuple[float, float]
        """The shares of all the points that the outliers and the features cover."""
        analyses = [curve.analysis for curve in self.joint.curves]
        points = [(each.result.n_rows or 1) * each.result.n_samples for each in analyses]
        shares = [(each.prepared.outlier_share, each.prepared.feature_share) for each in analyses]
        of_outliers, of_features = np.average(shares, 0, points)
        return float(of_outliers), float(of_features)


def _joined(sizes, options):
    # type: (list[Size], Options) -> Joined
    """Analyse each size and join them, without the `cleaned` and `ground` versions."""
    main = grouping.largest(sizes)
    largest = curve_of(_analysed(main, options), main.name())
    plain = options.replace(method="auto", threshold=DEFAULTS.threshold, cutoff=None)
    others = [curve_of(_analysed(s, plain), s.name(), largest) for s in sizes if s is not main]
    # Among equal steps, longer lines come first.
    others.sort(key=lambda curve: (-curve.step, -curve.length))
    joint = joint_acf([largest] + others)
    if not min(joint.raw[0], joint.acf[0]) > 0:
        raise AcfError(
            "the scans are too unlike to be joined. Check that they are of one sample, and "
            "that their heights and steps are in the same units"
        )
    finest, acf = joint.curves[joint.pairs[0][0]], joint.acf
    joined = Joined(
        joint=joint,
        largest=largest,
        finest=finest,
        acf=acf,
        noise=float(np.clip(finest.analysis.result.noise**2, 0.0, max(acf[0] - acf[1], 0.0))),
        noise_free=options.method == "auto" and finest.analysis.correction.noise_free,
    )
    return joined.replace(acf=joined.reported(acf))


def _ground(joined, sizes, options):
    # type: (Joined, list[Size], Options) -> Joined | None
    """The join without outliers and common features, if there are features and it has a result."""
    prepared = {curve.name: curve.analysis.prepared for curve in joined.joint.curves}
    if not any(each.ground for each in prepared.values()):
        return None
    grounds = [
        size.replace(scans=[s.ground or s.without_outliers for s in prepared[size.name()].scans])
        for size in sizes
    ]
    largest = joined.largest.analysis.prepared
    try:
        return _joined(grounds, options.replace(degree=largest.ground_degree or options.degree))
    except AcfError:
        return None


def joined_of(sizes, options):
    # type: (list[Size], Options) -> Joined
    """The join of several sizes, with its `cleaned` and `ground` versions where they differ."""
    joined = _joined(sizes, options)
    if joined.shares()[0] and options.outliers != "exclude":
        joined = joined.replace(cleaned=_joined(sizes, options.replace(outliers="exclude")))
    return joined.replace(ground=_ground(joined, sizes, options))
