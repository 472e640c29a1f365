"""From scans to their roughness in a band, with its own warnings."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..judge import artefacts, processing, sampling, uniformity
from ..judge.places import Place, scans_disagree, with_places
from ..numerics.decay import decay_lag
from ..numerics.sampling import split
from ..options import ONE_OVER_E, positive_steps
from ..prepare.outliers import masked, matter, outliers_of, worth_a_search
from ..scan import labelled, numbered
from .instrument import judge_retraces, judge_tip
from .limits import automatic_band, check_band
from .part import line_of, part_of, rows_of
from .result import Band
from .values import finest, length_of, resolves_slope, resolving, sigma_of, slope_of

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

    from ..hints import Interval
    from ..options import Options
    from ..result import Warnings
    from ..scan import Scan
    from .part import Limits, Part

# A bow would upset the mean line beside a gap, so it is always levelled if the lines allow.
_LOWEST_DEGREE, _AUTOMATIC_DEGREE = 2, 3


def _scanning_faults(scans, parts, length):
    # type: (list[Scan], list[Part], float) -> Warnings
    warnings = uniformity.flat_rows([np.sqrt(part.by_row) for part in parts])
    if not warnings:
        warnings += artefacts.clipped(max(artefacts.clipped_share(rows_of(s, 0)) for s in scans))
        uneven = []  # type: Warnings
        for part in parts:
            scan, pixels = part.observed.scans[0], length / part.step
            slopes = [strip.mean() for strip in split(part.by_row, len(scan.sums.products))]
            uneven += uniformity.uneven(scan, pixels, len(parts), False, np.array(slopes))
        warnings += uneven[:1]
    steps = [name for s in scans for name in list(s.history.filters) + list(s.history.backgrounds)]
    return processing.filtered(steps) + warnings


def _views(scan, step, limits, degree, exclude):
    # type: (Scan, float, Limits, int, bool) -> tuple[Part, Part, Part]
    """The scan as it counts, without its rare patches, and without any common features too."""
    check_band(line_of(scan, step), limits[0])
    found = [None, None]  # type: list[Part | None]
    # A bow can hide dust from the analysis of the whole, but not from this one.
    if exclude or worth_a_search(part_of(scan, step, limits, degree).observed.scans[0]):
        for i, mask in enumerate(outliers_of(scan)):
            try:
                if mask is not None:
                    found[i] = part_of(masked(scan, mask), step, limits, degree)
            except AcfError:
                pass  # What leaves nothing to measure was the surface.
    own = found[0] if exclude and found[0] else part_of(scan, step, limits, degree)
    return own, found[0] or own, found[1] or found[0] or own


def _places(scans, parts, threshold):
    # type: (list[Scan], list[Part], float) -> list[Place]
    """Each of several scans on its own."""
    found, with_length = [], resolving(parts, threshold)
    for scan, part in zip(scans, parts) if len(parts) > 1 else ():
        own = {"sigma": sigma_of([part])}
        if part in with_length and decay_lag(part.observed.acf, threshold):
            own["T"] = length_of([part], threshold)
        values, precision = ({n: getattr(own[n], f) for n in own} for f in ("value", "precision"))
        found.append(Place(label=scan.label, values=values, precision=precision))
    return found


def _band(sources, limits, degree, options):
    # type: (list[tuple[Scan, float]], Limits, int, Options) -> Band
    exclude, threshold = options.outliers == "exclude", options.threshold
    views = numbered(sources, lambda source: _views(source[0], source[1], limits, degree, exclude))
    own, plain, bare = map(list, zip(*views))
    values = [sigma_of(own), length_of(own, threshold), slope_of(own)]
    spans, checked, warnings = [value.interval for value in values], own, []  # type: list[Interval], list[Part], Warnings
    if bare != own:
        without = [sigma_of(bare), length_of(bare, threshold), slope_of(bare)]
        pairs = [[value.value for value in some[:2]] for some in (values, without)]
        share = max(1 - sum(part.weight for part in bare) / sum(part.weight for part in own), 0)
        if bare != plain or matter(*pairs):
            warnings += artefacts.patches(share, bare != plain, *pairs[1])
            checked = plain
        else:
            ends = [span + other.interval for span, other in zip(spans, without)]
            spans = [(min(four), max(four)) for four in ends]

    sigma, length = sigma_of(checked), length_of(checked, threshold)
    noise = float(np.sqrt(np.average([p.noise for p in checked], 0, [p.weight for p in checked])))
    step, scans = finest(own)[0].step, [scan for scan, _ in sources]
    precision = {"sigma": values[0].precision, "T": values[1].precision}
    warnings += _scanning_faults(scans, plain, length.value)
    warnings += scans_disagree(_places(scans, checked, threshold))
    warnings += artefacts.noisy(sigma.value, min(noise, sigma.value), False)
    warnings += sampling.undersampled(length_of(checked, ONE_OVER_E).value / step, step, False)
    warnings += judge_retraces(sources, limits, degree, exclude)
    of_tip, shortest, sloped = None, limits[1], own
    if options.tip_radius:
        of_tip, doubts = judge_tip(plain, limits, degree, options.tip_radius)
        warnings += doubts
        if max(shortest or 0, 2 * step) < of_tip < limits[0]:
            shortest = of_tip
            sloped = [part_of(p.source, p.step, (limits[0], of_tip), degree) for p in finest(own)]
            values[2] = slope_of(sloped)
            spans[2] = values[2].interval
    return Band(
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
        precision=with_places(precision, _places(scans, own, threshold)),
        slope_resolved=all(map(resolves_slope, finest(sloped))),
        slope_shortest=shortest,
    )


def band_of(scans, steps, options):
    # type: (list[Scan], Iterable[Any], Options) -> Band
    """The pooled roughness of some scans in `options.band`."""
    sources, band = list(zip(labelled(scans), positive_steps(steps, len(scans)))), options.band
    degree = _AUTOMATIC_DEGREE if options.degree == "auto" else int(options.degree)
    with np.errstate(all="ignore"):
        if band == "auto":
            band = automatic_band(numbered(sources, lambda source: line_of(*source)))
        limits = (band[1], band[0]) if isinstance(band, tuple) else (band, None)
        return _band(sources, limits, max(degree, _LOWEST_DEGREE), options)
