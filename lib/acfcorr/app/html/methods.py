"""Write the methods paragraph for a paper, from what was really done."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ... import __version__
from ...core.options import ONE_OVER_E
from ...report.details import shape_caveat
from ...report.measurement import Measurement
from ...report.series import TrendRow, samples_in
from ...report.text import counted, listed
from ...report.units import round_length

CITATION = (
    "D. Nečas, “Self-consistent autocorrelation for finite-area bias correction in roughness "
    "measurement”"
)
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
        amount = most_removed.formats()[0](most_removed.roughness.background_rms or 0.0)
        text.append(f"Beyond the tilt, that removed {'up to ' * (len(rows) > 1)}{amount} rms.")
    if any(row.masked_share for row in scans):
        text.append("Masks stored with the scans were applied.")
    if options.outliers == "exclude":
        shares = [row.roughness.excluded_share for row in scans]
        most = f" (at most {100 * max(shares):.2g} % of a scan)" if any(shares) else ""
        text.append(f"Dust, pits, spikes and scars were found automatically and left out{most}.")
    if any("features" in row.codes() for row in rows):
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
    noise = options.method in ("auto", "weighted") and any(result.noise for result in results)
    less = ", less white noise" * noise
    text.append(
        f"The rms height σ is the square root of the ACF at zero lag{less}, and the "
        f"correlation length T is the lag at which it falls to {level} of that value."
    )
    if shapes := [row.shape for row in rows if row.shape]:
        text.append(shape_caveat(shapes[0]))
    if bands := [row.wavelengths() for row in rows if row.band]:
        text.append(
            f"Band values are for wavelengths {_either(bands)} (ISO 16610-21 Gaussian filter)."
        )
    return text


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


def methods_of(rows: Sequence[Measurement]) -> str:
    """Return the methods paragraph for the rows of a batch, or "" if no scan has a result."""
    results = [row for row in rows if row.result]
    scans, samples = [row for row in results if not row.pooled], samples_in(results)
    if not scans:
        return ""
    origin = counted(len(scans), "scan") + f" of {counted(len(samples), 'sample')}" * bool(samples)
    text = [
        f"Roughness was measured with acfcorr {__version__} in {origin}, along {_lines(scans)}."
    ]
    text += _of_each_scan(scans, results) + _of_instrument(scans)
    if len(results) > len(scans):
        whose = "The scans of each sample" if samples else "The scans"
        text.append(
            f"{whose} were pooled, and the 95 % intervals include the scatter between them."
        )
    else:
        text.append("Intervals are for 95 % confidence.")
    if len(samples) > 1:
        text.append(f"Ratios are to the sample {samples[0].reference}, with Welch's intervals.")
    if any(isinstance(row, TrendRow) and row.laws for row in rows):
        text.append("Exponents are from weighted least-squares fits on logarithmic axes.")
    return " ".join(text)
