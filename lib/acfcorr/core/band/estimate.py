"""From scans to their roughness in a band, with its own warnings."""

from __future__ import division

import numpy as np

from ..checks import faults, processing, sampling
from ..checks.heights import PatchEffects, ScanLines, judge_heights, union
from ..checks.places import Place, with_places
from ..errors import AcfError
from ..instrument.pair import pair_of
from ..instrument.repeating import unrepeatable
from ..instrument.tip import sampled_lines, shortest_wavelength, tip_warnings, trial_change
from ..numerics.decay import decay_lag
from ..numerics.sampling import split
from ..options import ONE_OVER_E, positive_steps
from ..prepare.outliers import differ_notably
from ..quantity import dominant_part
from ..scan import labelled, numbered
from ..shape.distribution import distribution_of
from .limits import automatic_band, longest_band
from .part import harmless_degree, line_of, part_of, rows_of, views_of, without_noise
from .result import Band
from .values import finest, length_of, resolves_slope, resolving, sigma_of, slope_of

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

    from ..options import Options
    from ..scan import Scan
    from ..warning import Warnings
    from .limits import Line
    from .part import Limits, Part, Views
    from .values import Value

# Directions that differ by less than this share of sigma are the same heights.
_ROUNDING = 1e-4

# A bow would upset the mean line beside a gap, so it is always levelled if the lines allow.
_LOWEST_DEGREE, _AUTOMATIC_DEGREE = 2, 3
_MORE_DATA = "To narrow it, pool scans of more places, or choose a shorter cut-off."


def judge_tip(parts, limits, degree, radius):
    # type: (list[Part], Limits, int, float) -> tuple[float, Warnings]
    """The shortest wavelength to trust in the finest scans, and any warning."""
    changes, wavelengths = [], []
    for part in parts:
        lines = sampled_lines(rows_of(part.source, degree), degree)

        def variance_of(scan, step=part.step):
            # type: (Scan, float) -> float
            return part_of(scan, step, limits, degree).variance

        changes.append(trial_change(lines, part.step, radius, part.noise**0.5, variance_of))
        if part in finest(parts):
            wavelengths.append(shortest_wavelength(lines, part.step, radius))
    change = np.average(changes, weights=[part.weight * part.variance for part in parts])
    return max(wavelengths), tip_warnings(change, radius, max(wavelengths) >= limits[0])


def judge_retraces(sources, limits, degree, exclude):
    # type: (list[tuple[Scan, float]], Limits, int, bool) -> Warnings
    """A warning if too little of the band repeats, in the scans that have a retrace.

    `sources` are pairs of a scan and its step, and `exclude` masks their outliers. White noise
    counts in a band, and is a part of what does not repeat.
    """
    variances, weights = [], []
    for scan, step in (source for source in sources if source[0].retrace):
        pair = pair_of(scan, exclude)
        # The aligned lines are a little shorter, and may no longer hold the longest band.
        own = min(limits[0], longest_band(line_of(pair.mean, step))), limits[1]
        mean, difference = part_of(pair.mean, step, own, degree), 0.0
        if np.nanmax(np.abs(pair.difference.heights)) > _ROUNDING * mean.variance**0.5:
            difference = part_of(pair.difference, step, own, degree).variance
        variances.append(
            [part_of(pair.trace, step, own, degree).variance, mean.variance - difference]
        )
        weights.append(mean.weight)
    if not variances:
        return []
    total, shared = np.maximum(np.average(variances, 0, weights), 0.0)
    return unrepeatable(shared / total, total**0.5, shared**0.5)


def _earlier_processing(views):
    # type: (list[Views]) -> Warnings
    """Warn of earlier filters, and of earlier levelling that has changed the band."""
    warnings = processing.filtered([name for view in views for name in view.prepared.filters()])
    degrees = [view.prepared.along for view in views if view.lost_waves]
    warnings += processing.levelled_into_band(max(degrees)) if degrees else []
    parts = [view.cleaned for view in views]
    across = [part.across for part in parts if part.across is not None]
    return warnings + processing.levelled_across(across, all(p.across_trusted for p in parts))


def _scan_lines(scan, part, length):
    # type: (Scan, Part, float) -> ScanLines
    """A scan for the checks of scanning. Its `part` has no outliers, and T is `length`."""
    levelled = part.observed.scans[0]
    return ScanLines(
        label=scan.label,
        rows=rows_of(scan, 0),
        sizes=np.sqrt(part.by_row),
        levelled=levelled,
        length=length / part.step,
        slopes=np.array([s.mean() for s in split(part.by_row, len(levelled.sums.products))]),
    )


def _places(scans, parts, threshold):
    # type: (list[Scan], list[Part], float) -> list[Place]
    """Return the sigma and T that each of several pooled scans has on its own."""
    found, with_length = [], resolving(parts, threshold)
    for scan, part in zip(scans, parts) if len(parts) > 1 else ():
        own = {"sigma": sigma_of([part])}
        if part in with_length and decay_lag(part.observed.acf, threshold):
            own["T"] = length_of([part], threshold)
        values, precision = ({n: getattr(own[n], f) for n in own} for f in ("value", "precision"))
        found.append(Place(label=scan.label, values=values, precision=precision))
    return found


def _values(parts, threshold):
    # type: (list[Part], float) -> list[Value]
    return [sigma_of(parts), length_of(parts, threshold), slope_of(parts)]


def _patch_effects(views, without, threshold):
    # type: (list[Views], list[Value], float) -> PatchEffects
    """What the outliers and the features do to a band, whose values are `without` the first."""
    cleaned, ground = [view.cleaned for view in views], [view.ground for view in views]
    weights, shares = [part.weight for part in cleaned], [v.prepared.feature_share for v in views]
    found = PatchEffects(
        outlier_share=max(1 - sum(weights) / sum(view.counted.weight for view in views), 0),
        feature_share=float(np.average(shares, weights=weights)),
        without=(without[0].value, without[1].value),
    )
    if ground == cleaned:
        return found
    return found.replace(ground=(sigma_of(ground).value, length_of(ground, threshold).value))


def _with_shape(band, parts):
    # type: (Band, list[Part]) -> Band
    """Return a band with the Ra, Rsk and Rku of its filtered scans."""
    scans = [part.observed.scans[0] for part in parts]
    found = distribution_of(scans, [p.variance**0.5 for p in parts], [p.step for p in parts])
    mean_absolute, interval = found.mean_absolute(band.sigma, band.sigma_interval)
    return band.replace(
        Ra=mean_absolute,
        Ra_interval=interval,
        Rsk=found.skewness,
        Rsk_interval=found.skewness_interval,
        Rku=found.kurtosis,
        Rku_interval=found.kurtosis_interval,
    )


def _band(sources, limits, degree, options):
    # type: (list[tuple[Scan, float]], Limits, int, Options) -> Band
    exclude, threshold = options.outliers == "exclude", options.threshold
    views = numbered(sources, lambda s: views_of(s[0], s[1], limits, degree, options, len(sources)))
    counted, cleaned = [view.counted for view in views], [view.cleaned for view in views]
    values = _values(counted, threshold)
    without = values if cleaned == counted else _values(cleaned, threshold)
    patches, spans = _patch_effects(views, without, threshold), [v.interval for v in values]
    outliers_matter = differ_notably([value.value for value in values[:2]], patches.without)
    checked = cleaned if outliers_matter else counted
    if not outliers_matter:
        spans = [union(span, other.interval) for span, other in zip(spans, without)]

    sigma, length = sigma_of(checked), length_of(checked, threshold)
    noise = float(np.sqrt(np.average([p.noise for p in checked], 0, [p.weight for p in checked])))
    step, scans = finest(counted)[0].step, [scan for scan, _ in sources]
    precision = {"sigma": values[0].precision, "T": values[1].precision}
    lines = [_scan_lines(scan, part, length.value) for scan, part in zip(scans, cleaned)]
    earlier, places = _earlier_processing(views), _places(scans, checked, threshold)
    warnings = judge_heights(patches, outliers_matter, earlier, lines, places)
    warnings += faults.noisy(sigma.value, min(noise, sigma.value), False)
    warnings += sampling.undersampled(length_of(checked, ONE_OVER_E).value / step, step, False)
    warnings += judge_retraces(sources, limits, degree, exclude)
    of_tip, shortest, sloped = None, limits[1], counted
    if options.tip_radius:
        of_tip, doubts = judge_tip(cleaned, limits, degree, options.tip_radius)
        warnings += doubts
        if max(shortest or 0, 2 * step) < of_tip < limits[0]:
            shortest = of_tip
            narrower = limits[0], of_tip
            sloped = [
                part_of(p.source, p.step, narrower, degree, p.across) for p in finest(counted)
            ]
            values[2] = slope_of(sloped)
            spans[2] = values[2].interval
    warnings += sampling.imprecise(spans[0], spans[1], warnings, _MORE_DATA)
    band = Band(
        sigma=values[0].value,
        T=values[1].value,
        slope=values[2].value,
        sigma_interval=spans[0],
        T_interval=spans[1],
        slope_interval=spans[2],
        longest=limits[0],
        shortest=limits[1],
        warnings=tuple(warnings),
        noise=noise,
        precision=with_places(precision, _places(scans, counted, threshold)),
        slope_resolved=all(map(resolves_slope, finest(sloped))),
        slope_shortest=shortest,
        dominated_by=dominant_part(values[0].value, patches.feature_variance()),
    )
    return _with_shape(band, counted) if options.shape else band


def _degree(options):
    # type: (Options) -> int
    degree = _AUTOMATIC_DEGREE if options.degree == "auto" else int(options.degree)
    return max(degree, _LOWEST_DEGREE)


def band_degree(line, longest, options):
    # type: (Line, float, Options) -> int
    """The degree to which a line is levelled before it is filtered to a band."""
    return harmless_degree(line, longest, _degree(options))


def _limits(sources, options):
    # type: (list[tuple[Scan, float]], Options) -> tuple[Limits, int]
    """The cut-offs and the levelling degree that the options ask for."""
    band = options.band
    if band == "auto":
        band = automatic_band(numbered(sources, lambda source: line_of(*source)))
    limits = (band[1], band[0]) if isinstance(band, tuple) else (band, None)
    return limits, _degree(options)


def band_of(scans, steps, options):
    # type: (list[Scan], Iterable[Any], Options) -> Band
    """The pooled roughness of some scans in `options.band`. Every scan must hold the band."""
    sources = list(zip(labelled(scans), positive_steps(steps, len(scans))))
    with np.errstate(all="ignore"):
        limits, degree = _limits(sources, options)
        return _band(sources, limits, degree, options)


def band_values(scan, step, limits, options, less_noise):
    # type: (Scan, float, Limits, Options, bool) -> dict[str, Value]
    """The "sigma" and the "T" of one scan in a band, without any checks."""
    with np.errstate(all="ignore"):
        part = views_of(scan, step, limits, _degree(options), options, 1).counted
        parts = [without_noise(part, limits) if less_noise else part]
        return {"sigma": sigma_of(parts), "T": length_of(parts, options.threshold)}


def band_where_held(scans, steps, options):
    # type: (list[Scan], list[float], Options) -> tuple[Band, list[Scan]]
    """The pooled band of those scans that can hold it, and the other scans.

    If no scan can, this raises the error of the first.
    """
    sources = list(zip(labelled(scans), steps))
    with np.errstate(all="ignore"):
        limits, degree = _limits(sources, options)

        def holds(source):
            # type: (tuple[Scan, float]) -> bool
            try:
                return bool(views_of(source[0], source[1], limits, degree, options, len(sources)))
            except AcfError:
                return False

        held = list(filter(holds, sources)) if len(sources) > 1 else []
        others = [source[0] for source in sources if held and source not in held]
        return _band(held or sources[:1], limits, degree, options), others
