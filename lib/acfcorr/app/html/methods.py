"""Write the methods paragraph for a paper, from what was really done."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ... import __version__
from ...common.text import counted, listed
from ...common.units import round_length
from ...core.band.estimate import band_degree
from ...core.checks.places import PLACES
from ...core.options import ONE_OVER_E
from ...core.warning import KINDS, UNKNOWN_BIAS
from ...experiment.means import Summary
from ...experiment.records import Experiment, SampleRow, TrendRow
from ...experiment.trend import SPECIMENS
from ...measuring.left_out import BY_SHEET, NO_RESULT, LeftOut
from ...measuring.measure import used_options
from ...measuring.paths import short_names
from ...measuring.rows import Measurement
from ...report.details import shape_caveat
from ...report.findings import leading_key, shows_band
from ...report.samples import dependence

_CITATION = (
    "D. Nečas, “Self-consistent autocorrelation for finite-area bias correction in roughness "
    "measurement”, Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302"
)
# More files than this that are left out for one reason are counted, and not named.
_MOST_NAMED = 6
_METHODS = {
    "inversion": "model-free inversion",
    "weighted": "a weighted fit of the {} model",
    "fit": "a fit of the biased {} model",
    "standard": "an ordinary fit of the {} model",
}


def _either(items: Iterable[object]) -> str:
    """List the distinct items as in "1, 2 or 3"."""
    return listed(list(dict.fromkeys(map(str, items))), "or")


def _lines(scans: Sequence[Measurement]) -> str:
    sizes = sorted((row.roughness.n_samples * row.roughness.dx, row.lateral_unit) for row in scans)
    lengths = dict.fromkeys(round_length(*size) for size in (sizes[0], sizes[-1]))
    counts = _span((row.roughness.n_samples for row in scans), str)
    return f"{scans[0].options.direction} of {' to '.join(lengths)} ({counts} points)"


def _of_each_scan(scans: Sequence[Measurement], rows: Sequence[Measurement]) -> list[str]:
    options, results = scans[0].options, [row.roughness for row in rows]
    degrees = _either(sorted(result.degree for result in results))
    text = [f"Each line was levelled by subtracting a polynomial of degree {degrees}."]
    if removed := [row for row in rows if row.roughness.background_rms]:
        most_removed = max(removed, key=lambda row: row.roughness.background_rms or 0.0)
        rms = float(f"{most_removed.roughness.background_rms:.2g}")
        amount = round_length(rms, most_removed.height_unit)
        text.append(
            f"Beyond the tilt, that removed {'up to ' if len(rows) > 1 else ''}{amount} rms."
        )
    if any(row.masked_share for row in scans):
        text.append("Masks stored with the scans were applied.")
    if options.outliers == "exclude":
        shares = [row.roughness.excluded_share for row in scans]
        most = f" (at most {100 * max(shares):.2g} % of a scan)" if any(shares) else ""
        text.append(
            f"Dust, pits, spikes and scars were found automatically and left out{most}."
            if any(shares)
            else "An automatic search found no dust, pits, spikes or scars to leave out."
        )
    elif any(result.outlier_share for result in results):
        text.append("Particles, pits and other outliers were kept in all scans.")
    if options.outliers == "exclude" and any("features" in row.codes() for row in rows):
        text.append("Particles or pores that are common were kept as part of the surface.")
    how = _either(_METHODS[result.method].format(result.model) for result in results)
    if options.method == "standard":
        text.append(f"The autocorrelation function (ACF) was analysed by {how}, uncorrected.")
    else:
        text.append(
            f"The autocorrelation function (ACF) was corrected for this levelling by {how} [1]."
        )
    if options.cutoff:
        reach = _either(round_length(row.roughness.cutoff, row.lateral_unit) for row in rows)
        text.append(f"Lags up to {reach} were used.")
    level = "1/e" if options.threshold == ONE_OVER_E else f"{options.threshold:.3g}"
    less, noisy = "", [result.noise_free for result in results if result.noise]
    if any(noisy):
        less = ", less white noise" + (
            "" if all(noisy) else " where the pixels resolved the surface"
        )
    text.append(
        f"The rms height σ is the square root of the ACF at zero lag{less}, and the "
        f"correlation length T is the lag at which it falls to {level} of that value."
    )
    return text


def _of_band(row: Measurement) -> str:
    """Return the sentence on the band, with the limit that the pixels set if no filter does."""
    assert row.band is not None
    write = partial(round_length, unit=row.lateral_unit)
    lower = write(row.band.shortest or 2 * row.roughness.dx) + (
        "" if row.band.shortest else " (two pixels)"
    )
    line = row.roughness.n_samples * row.roughness.dx, row.roughness.dx
    degree = band_degree(line, row.band.longest, used_options(row, line[1]))
    levelling = f", after levelling with degree {degree}" if degree != row.roughness.degree else ""
    return (
        f"Band values are for wavelengths from {lower} to {write(row.band.longest)}{levelling}. "
        "The filter was ISO 16610-21's Gaussian, which passes half the amplitude at its limit."
    )


def _span(values: Iterable[float], write: Callable[[float], str]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(write, (ordered[0], ordered[-1]))))


def _of_instrument(scans: Sequence[Measurement]) -> list[str]:
    results, text = [row.roughness for row in scans], []
    if judged := [row for row in scans if row.roughness.tip_radius]:
        radius = judged[0].roughness.tip_radius or 0.0
        write = partial(round_length, unit=judged[0].lateral_unit)
        limits = _span((float(f"{row.roughness.tip_wavelength:.2g}") for row in judged), write)
        text.append(
            f"For a tip radius of {write(radius)}, the curvature of the sharpest peaks put the "
            f"shortest reliable wavelength at {limits}."
        )
    if shares := [result.repeatable.share for result in results if result.repeatable]:
        percent = _span(shares, lambda share: f"{100 * share:.0f}")
        text.append(
            f"Trace and retrace were aligned, and shared {percent} % of the variance. Repeatable "
            "values are from their cross-covariance, analysed in the same way."
        )
    return text


def _of_left_out(rows: Sequence[Measurement], left_out: Sequence[LeftOut]) -> list[str]:
    """Return a sentence for each reason why scans did not count. Other files are no scans."""
    failed = [row for row in rows if row.error and not row.pooled and not isinstance(row, TrendRow)]
    names = short_names([row.file for row in failed])
    by_cause: dict[str, list[str]] = {}
    for each in [*left_out, *(LeftOut(name, NO_RESULT) for name in names)]:
        cause = each.reason.cause
        if each.reason is BY_SHEET and each.sheets_note:
            cause += f" ({each.sheets_note.rstrip('.')})"
        if cause:
            by_cause.setdefault(cause, []).append(each.file)
    return [
        f"{counted(len(files), 'file')} {'were' if files[1:] else 'was'} left out {cause}"
        + (f": {listed(files)}." if len(files) <= _MOST_NAMED else ".")
        for cause, files in by_cause.items()
    ]


def _of_replicates(
    samples: Sequence[SampleRow], summaries: Sequence[Summary], key: str
) -> list[str]:
    """Return the sentences on what the interval of a ratio rests on."""
    ratios = [
        r[key] for s in samples for r in (s.ratios, s.across) if key in r and r[key].p is not None
    ]
    if not ratios:
        return []
    several = [each.own.has_specimens() for each in summaries]
    tests = [
        "the paired t test" if r.paired and r.has_specimens else "Welch's test" for r in ratios
    ]
    replicates = _either("specimens' means" if own else "scans" for own in sorted(several)[::-1])
    text = [
        "Samples were compared by the ratio of their geometric means. Its 95 % interval and its p "
        f"value are from {_either(tests)} on the logarithms of the {replicates}."
    ]
    if not any(several):
        text.append(
            "Each sample was one specimen, so the scatter between specimens is not included."
        )
    elif not all(several):
        text.append("A single specimen was given the scatter between the other sample's specimens.")
    if any(len(each.scans) < 3 and not own for each, own in zip(summaries, several, strict=True)):
        text.append(
            "Single specimens with one or two scans borrowed the median scatter between places, or "
            f"{100 * PLACES['sigma']:.0f} % in σ if that was larger."
        )
    text.append("No interval was taken narrower than the sampling error of the scans allows.")
    if any(each.own.allowance for each in summaries):
        text.append(
            "It was widened by the difference between the two samples' allowances for waves that "
            "are too long for the lines."
        )
    if len(ratios) > 1:
        text.append(
            "Holm's method corrected the p values, but not the intervals, for their number."
        )
    tried = sorted({name for each in summaries for name, _ in each.others})
    if tried:
        text.append(f"Each finding was checked for whether it depends on {dependence(tried)}.")
    if any(name in KINDS and KINDS[name].bias == UNKNOWN_BIAS for name in tried):
        text.append("A fault of unknown size was tried as a factor of 2 in both directions.")
    return text


def _of_comparison(experiment: Experiment) -> list[str]:
    """Return the sentences on how the samples were summed up and compared."""
    samples = [sample for sample in experiment.samples if sample.compared]
    key, trends = leading_key(experiment.samples), experiment.trends
    text = ["Rq and Ra are the uncorrected rms and mean absolute heights, with any outliers."]
    if any(row.shape for sample in samples for row in sample.compared):
        text.append("Sa is corrected for the levelling, but Ssk and Sku are not.")
    if shows_band(experiment):
        text.append(_of_band(next(row for s in samples for row in s.compared if row.band)))
        text.append("White noise was left out of the band where the pixels resolved the surface.")
    if any(len(sample.compared) < len(sample.members) for sample in samples):
        text.append("Where a sample was scanned at several sizes, it was compared at one.")
    text += _of_replicates(samples, [s.summaries[key] for s in samples if key in s.summaries], key)
    if any(trend.courses for trend in trends):
        text.append(
            "A trend was judged by comparing its ends and its extremes in the same way, and by a "
            "straight line through the means."
        )
    if any(trend.laws and trend.asks_law for trend in trends):
        text.append("Exponents are from weighted least-squares fits on logarithmic axes.")
        if any(sample.n_specimens == 1 for sample in samples):
            text.append(f"Their test allowed for specimens that differ by {100 * SPECIMENS:.0f} %.")
    if len(samples) > 1:
        text.append(
            "The analysis did not control for the state of the tip or for the day of scanning."
        )
    return text


def methods_of(rows: Sequence[Measurement], left_out: Sequence[LeftOut] = ()) -> list[str]:
    """Return the methods paragraph for the rows of a batch, and then each reference that it cites.

    The list is empty if no scan has a result.
    """
    results = [row for row in rows if row.result]
    samples = [row for row in rows if isinstance(row, SampleRow) and row.compared]
    scans = [row for sample in samples for row in sample.members or sample.compared]
    scans = scans or [row for row in results if not row.pooled]
    if not scans:
        return []
    origin = counted(len(scans), "scan")
    if any(sample.n_specimens > 1 for sample in samples):
        pieces = {row.specimen or (row.group, None) for s in samples for row in s.compared}
        origin += f" of {counted(len(pieces), 'specimen')} in {counted(len(samples), 'sample')}"
    elif samples:
        origin += f" of {counted(len(samples), 'sample')}"
    text = [
        "The scans were taken with [instrument and mode] and [tip type and radius].",
        f"Roughness was measured with acfcorr {__version__} in {origin}, along {_lines(scans)}.",
    ]
    text += _of_left_out(rows, left_out) + _of_each_scan(scans, scans if samples else results)
    if not samples:
        text += [shape_caveat(shape) for shape in [row.shape for row in scans if row.shape][:1]]
        text += [_of_band(row) for row in [row for row in scans if row.band][:1]]
    text += _of_instrument(scans)
    if samples and isinstance(rows, Experiment):
        text += _of_comparison(rows)
    elif len(results) > len(scans):
        text.append(
            "The scans were pooled, and the 95 % intervals include the scatter between them."
        )
    else:
        text.append("Intervals are for 95 % confidence.")
    if scans[0].options.method == "standard":
        return [" ".join(text)]
    return [" ".join(text), f"[1] {_CITATION}."]
