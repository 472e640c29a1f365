"""Several sizes analysed and joined, with the warnings that the join does not cure."""

from __future__ import division

from collections import OrderedDict

import numpy as np

from ..analysis import analyse
from ..errors import AcfError
from ..instrument.tip import tip_warnings
from ..judge.artefacts import noisy, patches
from ..judge.sampling import MIN_PIXELS
from ..numerics.decay import decay_length
from ..numerics.record import REQUIRED, Record
from ..options import DEFAULTS, ONE_OVER_E
from ..prepare.outliers import matter
from . import grouping
from .curves import curve_of
from .joint_acf import joint_acf

MYPY = False
if MYPY:
    from ..analysis import Analysis
    from ..hints import Array
    from ..options import Options
    from ..result import RoughnessWarning, Warnings
    from .curves import Curve
    from .grouping import Size
    from .joint_acf import JointAcf

# Faults of a correction that only the largest scans undergo.
_OF_THE_LARGEST = ("short_scan", "background", "periodic", "poor_fit", "short_acf")


def _analysed(size, options):
    # type: (Size, Options) -> Analysis
    try:
        return analyse(size.scans, size.step, options)
    except AcfError as error:
        among = " among them" * (len(size.scans) > 1)
        raise AcfError("%s%s: %s" % (size.name(), among, error.args[0]))


class Joined(Record):
    """The `joint` ACF of several sizes, the same as it is reported, in `acf`, and if they have kept
    patches the join of the `cleaned` scans."""

    joint = REQUIRED  # type: JointAcf
    largest = finest = REQUIRED  # type: Curve
    acf = REQUIRED  # type: Array
    noise, noise_free = 0.0, False
    cleaned = None  # type: Joined | None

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

    def uncured_warnings(self):
        # type: () -> Warnings
        """Those of the single sizes that the others do not cure: each code once, with its scans."""
        resolved = self.decay(self.acf, ONE_OVER_E) >= MIN_PIXELS * self.finest.step
        kept = OrderedDict()  # type: dict[str, list[tuple[str, RoughnessWarning]]]
        for curve in sorted(self.joint.curves, key=lambda curve: curve.step):
            cured = ["noisy", "tip"] + list(() if curve is self.largest else _OF_THE_LARGEST)
            cured += ["undersampled"] if resolved or curve is not self.finest else []
            warnings = curve.analysis.result.warnings
            if {"short_scan", "background"} & set(cured) & {w.code for w in warnings}:
                # A few hills of the longer scale make any small scan uneven, or pass for dust.
                cured += ["uneven"] + ["outliers", "features"] * (not self._patches_matter())
            for warning in warnings:
                if warning.code not in cured:
                    kept.setdefault(warning.code, []).append((curve.name, warning))
        found = [self._one_of(cases) for cases in kept.values()]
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
        """sigma and T."""
        threshold = self.largest.analysis.result.threshold
        return float(np.sqrt(self.acf[0])), self.decay(self.acf, threshold)

    def _patches_matter(self):
        # type: () -> bool
        return bool(self.cleaned and matter(self.values(), self.cleaned.values()))

    def _one_of(self, cases):
        # type: (list[tuple[str, RoughnessWarning]]) -> RoughnessWarning
        names, code = list(OrderedDict.fromkeys(name for name, _ in cases)), cases[0][1].code
        if code in ("outliers", "features"):
            values = (self.cleaned or self).values()
            (warning,) = patches(self.outlier_share(), code == "features", *values)
            return warning.about("In " + " and ".join(names))
        name, worst = max(cases, key=lambda case: len(case[1].spoils))
        others = " and ".join(other for other in names if other != name)
        return worst.about(name + (", and likewise " + others if others else ""))

    def outlier_share(self):
        # type: () -> float
        """Of all the points."""
        results = [curve.analysis.result for curve in self.joint.curves]
        points = [(result.n_rows or 1) * result.n_samples for result in results]
        return float(np.average([result.outlier_share for result in results], weights=points))


def _joined(sizes, options):
    # type: (list[Size], Options) -> Joined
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
        noise=float(np.clip(finest.analysis.result.noise**2, 0.0, max(acf[0] - acf[1], 0.0))),
        noise_free=options.method == "auto" and finest.analysis.correction.noise_free,
    )
    return joined.replace(acf=joined.reported(acf))


def _cleaned(joined, sizes, options):
    # type: (Joined, list[Size], Options) -> Joined | None
    prepared = {curve.name: curve.analysis.prepared for curve in joined.joint.curves}
    if any(each.has_features for each in prepared.values()):
        return _joined([size.replace(scans=prepared[size.name()].bare) for size in sizes], options)
    if joined.outlier_share() and options.outliers != "exclude":
        return _joined(sizes, options.replace(outliers="exclude"))
    return None


def joined_of(sizes, options):
    # type: (list[Size], Options) -> Joined
    """The join, with that of the cleaned scans if they have kept patches."""
    joined = _joined(sizes, options)
    return joined.replace(cleaned=_cleaned(joined, sizes, options))
