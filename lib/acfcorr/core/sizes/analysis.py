"""The whole analysis of scans with several steps."""

from __future__ import division

import numpy as np

from ..analysis import analyse
from ..errors import AcfError
from ..judge.artefacts import noisy
from ..judge.sampling import MIN_PIXELS, open_ended
from ..numerics.decay import decay_length
from ..numerics.record import REQUIRED, Record
from ..options import DEFAULTS, ONE_OVER_E, positive_steps
from ..result import trusted_of
from ..spectrum.estimate import report, spectrum_of
from .curves import curve_of
from .intervals import intervals_of, matched
from .joint_acf import joint_acf
from .joint_spectrum import joint_density
from .overlaps import judge_overlaps

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

    from ..analysis import Analysis
    from ..hints import Array
    from ..options import Options
    from ..result import Roughness, Warnings
    from ..scan import Scan
    from ..spectrum.result import Spectrum
    from .curves import Curve
    from .joint_acf import JointAcf

    # A name, some scans and their step.
    Size = tuple[str, list[Scan], float]

# Steps within this share count as one.
SAME_STEP = 1e-3
# Lines that are longer by less than this see no more of the tail.
_AS_LONG = 0.8
# Faults of a correction that only the largest scans undergo.
_OF_THE_LARGEST = ("short_scan", "background", "periodic", "poor_fit", "short_acf")


def _sizes(sources, steps):
    # type: (list[Scan], Iterable[Any]) -> list[Size]
    """The scans grouped by their steps, from fine to coarse."""
    steps = positive_steps(steps, len(sources))
    groups = []  # type: list[list[int]]
    for i in sorted(range(len(steps)), key=steps.__getitem__):
        if groups and steps[i] <= steps[groups[-1][0]] * (1 + SAME_STEP):
            groups[-1].append(i)
        else:
            groups.append([i])
    return [
        (
            ("Scans " if len(group) > 1 else "Scan ")
            + ", ".join(str(i + 1) for i in sorted(group)),
            [sources[i] for i in sorted(group)],
            float(np.median([steps[i] for i in group])),
        )
        for group in groups
    ]


def _largest(sizes):
    # type: (list[Size]) -> Size
    """The size with the longest lines; of several that are about as long, that with most points."""
    lengths = [step * max(scan.heights.shape[1] for scan in scans) for _, scans, step in sizes]
    long_ones = [size for size, length in zip(sizes, lengths) if length > _AS_LONG * max(lengths)]
    return max(long_ones, key=lambda size: sum(scan.heights.size for scan in size[1]))


def _analysed(size, options):
    # type: (Size, Options) -> Analysis
    name, sources, step = size
    try:
        return analyse(sources, step, options)
    except AcfError as error:
        raise AcfError("%s%s: %s" % (name.lower(), " among them" * (len(sources) > 1), error))


class _Joined(Record):
    """The `joint` ACF of several sizes, and the same as it is reported, in `acf`."""

    joint = REQUIRED  # type: JointAcf
    largest = finest = REQUIRED  # type: Curve
    acf = REQUIRED  # type: Array
    noise, noise_free = 0.0, False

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
        """Those of the single sizes that the others do not cure, each with its scan's name."""
        resolved = self.decay(self.acf, ONE_OVER_E) >= MIN_PIXELS * self.finest.step
        kept = []
        for curve in sorted(self.joint.curves, key=lambda curve: curve.step):
            cured = ["noisy"] + list(() if curve is self.largest else _OF_THE_LARGEST)
            cured += ["undersampled"] if resolved or curve is not self.finest else []
            warnings = curve.analysis.result.warnings
            if {"short_scan", "background"} & set(cured) & {w.code for w in warnings}:
                # A few hills of the longer scale make any small scan uneven.
                cured.append("uneven")
            kept += [w.about(curve.name) for w in warnings if w.code not in cured]
        return kept + noisy(self.acf[0] ** 0.5, np.sqrt(self.noise), self.noise_free)


def _joined(sizes, options):
    # type: (list[Size], Options) -> _Joined
    main = _largest(sizes)
    largest = curve_of(_analysed(main, options), main[0])
    plain = options.replace(method="auto", threshold=DEFAULTS.threshold, cutoff=None)
    others = [curve_of(_analysed(s, plain), s[0], largest) for s in sizes if s is not main]
    joint = joint_acf([largest] + others[::-1])
    if not min(joint.raw[0], joint.acf[0]) > 0:
        raise AcfError(
            "the scans are too unlike to be joined. Check that they are of one sample, and "
            "that their heights and steps are in the same units"
        )
    finest, acf = joint.curves[joint.pairs[0][0]], joint.acf
    joined = _Joined(
        joint=joint,
        largest=largest,
        finest=finest,
        noise=float(np.clip(finest.analysis.result.noise**2, 0.0, max(acf[0] - acf[1], 0.0))),
        noise_free=options.method == "auto" and finest.analysis.correction.noise_free,
    )
    return joined.replace(acf=joined.reported(acf))


class SizesAnalysis(Record):
    """The `result` of scans with a step each, from one `analysis` or from several `joined`."""

    result = REQUIRED  # type: Roughness
    analysis = REQUIRED  # type: Analysis
    joined = None  # type: _Joined | None

    def spectrum(self):
        # type: () -> Spectrum
        """The joint spectrum."""
        if self.joined is None:
            return spectrum_of(self.analysis)
        joint, noise = self.joined.joint, self.joined.noise
        with np.errstate(all="ignore"):
            # The spectrum of the largest scans allows for a tail that their ACF leaves out.
            tail = self.joined.largest.variance - joint.corrected[0][0]
            return report(joint_density(joint, noise), joint.acf[0] + tail, self.result)


def analyse_sizes(sources, steps, options):
    # type: (list[Scan], Iterable[Any], Options) -> SizesAnalysis
    """docs/several-sizes.md has the fields of the result."""
    sizes = _sizes(sources, steps)
    if len(sizes) == 1:
        analysis = analyse(sources, sizes[0][2], options)
        return SizesAnalysis(result=analysis.result, analysis=analysis)
    if options.method not in ("auto", "inversion"):
        raise AcfError(
            "scans of several steps are joined without a model, so the method must be 'auto' "
            "or 'inversion', not %r" % str(options.method)
        )
    with np.errstate(all="ignore"):
        joined = cleaned = _joined(sizes, options)
        result = _report(joined, options)
        if result.outlier_share:
            curves = sorted(joined.joint.curves, key=lambda curve: curve.step)
            if any(curve.analysis.prepared.has_features for curve in curves):
                bare = [(c.name, c.analysis.prepared.bare, c.step) for c in curves]
                cleaned = _joined(bare, options)
            elif options.outliers != "exclude":
                cleaned = _joined(sizes, options.replace(outliers="exclude"))
            sigma, length = cleaned.acf[0] ** 0.5, cleaned.decay(cleaned.acf, options.threshold)
            result = result.replace(sigma_without_outliers=float(sigma), T_without_outliers=length)
    return SizesAnalysis(result=result, joined=joined)


def _report(joined, options):
    # type: (_Joined, Options) -> Roughness
    """The largest scans' result, with all that the others change."""
    joint, largest, alone = joined.joint, joined.largest, joined.largest.analysis.result
    errors = [curve.errors(*joint.trusted()) for curve in joint.curves]
    errors[0][0], tail = matched(errors[0][0], alone)
    warnings, others = judge_overlaps(joint, errors, joined.noise)
    acfs = [joined.acf] + [joined.reported(acf) for acf in others if acf[0] > joined.noise]
    of_sigma, of_length = intervals_of(joint, errors, acfs, tail, alone)
    note = "From the scatter of each size, where it counts. They rest on no model."
    if alone.sigma_interval is None and "short_scan" in [w.code for w in alone.warnings]:
        of_sigma = of_length = None
    if of_sigma is None or of_length is None:
        note = "None where the scans leave the value open by orders of magnitude."
    warnings += joined.uncured_warnings()
    if "T" in trusted_of(warnings):
        warnings += open_ended(bool(of_sigma and of_length))

    results = [curve.analysis.result for curve in joint.curves]
    points = [(result.n_rows or 1) * result.n_samples for result in results]
    fitted = joint.lags[joint.lags <= alone.dx * (len(alone.fitted_acf) - 1)]
    method_note = "Joined from %d steps. %s sets the level, and finer steps add the detail."
    return alone.replace(
        sigma=float(np.sqrt(joined.acf[0])),
        T=joined.decay(joined.acf, options.threshold),
        noise=float(np.sqrt(joined.noise)),
        sigma_interval=of_sigma,
        T_interval=of_length,
        interval_note=note,
        raw_sigma=float(np.sqrt(joint.raw[0])),
        raw_T=joined.decay(joint.raw, options.threshold),
        alpha=joined.decay(joined.acf, ONE_OVER_E) / largest.length,
        method=largest.analysis.correction.basis.method,
        model=None,
        exponent=None,
        method_note=method_note % (len(results), "The largest size (%s)" % largest.name.lower()),
        warnings=tuple(warnings),
        cutoff=largest.reach,
        zero_crossing=decay_length(joint.lags, joint.raw, 0.0) or float(joint.lags[-1]),
        dx=joined.finest.step,
        n_rows=sum(result.n_rows or 1 for result in results),
        n_scans=sum(result.n_scans for result in results),
        outlier_share=float(np.average([r.outlier_share for r in results], weights=points)),
        lags=joint.lags,
        raw_acf=joint.raw,
        corrected_acf=joined.acf,
        fitted_acf=np.interp(fitted, alone.lags[: len(alone.fitted_acf)], alone.fitted_acf),
    )
