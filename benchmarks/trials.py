"""What the accuracy studies share: seeding, error statistics and Markdown tables."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import acfcorr
from acfcorr.core.acf import Observed, observe_scans
from acfcorr.core.correct.stage import correct
from acfcorr.core.options import Options
from acfcorr.core.scan import Scan
from surfaces import Array, Random

EXPONENTS = {"gaussian": 2.0, "exponential": 1.0}
RunJobs = Callable[[Callable[..., Any], Sequence[tuple[Any, ...]]], list[Any]]


@dataclass(frozen=True)
class Context:
    """What a study needs in order to run.

    `run(function, tuples)` calls the function with each tuple of arguments, in parallel. `effort`
    scales the number of repeats. `save_figure(figure, name)` returns Markdown that shows the
    figure.
    """

    run: RunJobs
    effort: float
    save_figure: Callable[[Any, str], str]

    def repeats(self, full: int) -> int:
        """The number of surfaces for a case that takes `full` at full effort."""
        return max(5, round(full * self.effort))


def seeded(*case: object) -> Random:
    """A random number generator whose seed depends only on the arguments."""
    return Random(zlib.crc32(repr(case).encode()))


def observed(images: Iterable[Array], degree: int, cutoff: float | None = None) -> Observed:
    """The pooled raw ACF of some images, after levelling their rows to a degree."""
    return observe_scans([Scan(z, None, "rows") for z in images], degree, cutoff)


@dataclass
class Tally:
    """Collects the results of many trials, relative to the true `sigma` and `T`.

    The bias, spread, error, coverage and width are each a pair: one value for sigma and one for T.
    """

    sigma: float
    T: float
    values: list[tuple[float, float]] = field(default_factory=list)
    intervals: list[Array] = field(default_factory=list)
    codes: list[set[str]] = field(default_factory=list)
    trusted: list[list[bool]] = field(default_factory=list)
    failures: int = 0

    def add_values(self, sigma: float, length: float) -> None:
        self.values.append((sigma / self.sigma - 1, length / self.T - 1))

    def add_corrected(self, measured: Observed, method: str, model: str = "auto") -> None:
        """Count a method's sigma and T, without intervals or warnings.

        With the checks and the intervals, a trial would take five times as long.
        """
        try:
            self.add_values(*correct(measured, [], Options(method=method, model=model)).values(1))
        except acfcorr.AcfError:
            self.failures += 1

    def add(self, estimate: Callable[..., acfcorr.Roughness], *args: Any, **kwargs: Any) -> None:
        """Count the result of estimate(*args, **kwargs), or its failure."""
        try:
            result = estimate(*args, **kwargs)
        except acfcorr.AcfError:
            self.failures += 1
            return
        self.add_values(result.sigma, result.T)
        spans = [span or (np.nan, np.nan) for span in (result.sigma_interval, result.T_interval)]
        self.intervals.append(np.array(spans) / [[self.sigma], [self.T]])
        self.codes.append({warning.code for warning in result.warnings})
        self.trusted.append([name in result.trusted for name in ("sigma", "T")])

    def _errors(self) -> Array:
        return np.array(self.values or [(np.nan, np.nan)])

    def bias(self) -> Array:
        return np.asarray(self._errors().mean(axis=0))

    def spread(self) -> Array:
        return np.asarray(self._errors().std(axis=0))

    def error(self) -> Array:
        """The root-mean-square relative error."""
        return np.hypot(self.bias(), self.spread())

    def coverage(self) -> Array:
        """The share of the intervals that contain the truth."""
        spans = np.array(self.intervals)
        return np.asarray(np.mean((spans[..., 0] <= 1) & (spans[..., 1] >= 1), axis=0))

    def width(self) -> Array:
        """The mean width of the intervals, divided by the ideal width of 2 x 1.96 rms errors."""
        return np.asarray(np.nanmean(np.diff(self.intervals)[..., 0], axis=0) / 3.92 / self.error())

    def silent_misses(self) -> float:
        """The share of the results that have no warning, and an interval that misses."""
        covered = [bool(((s[:, 0] <= 1) & (s[:, 1] >= 1)).all()) for s in self.intervals]
        return float(np.mean([not (c or w) for c, w in zip(covered, self.codes, strict=True)]))

    def commonest_warning(self) -> str:
        counts = Counter(code for codes in self.codes for code in sorted(codes))
        return "".join(f"`{code}`" for code, _ in counts.most_common(1))

    @staticmethod
    def joined(tallies: Iterable[Tally]) -> Tally:
        """One tally that holds the relative results of several."""
        total = Tally(1, 1)
        for tally in tallies:
            total.values += tally.values
            total.intervals += tally.intervals
            total.codes += tally.codes
            total.trusted += tally.trusted
        return total

    def warned(self, code: str | None = None) -> float:
        """The share of the results that have the warning `code`, or by default any warning."""
        return float(np.mean([code in codes if code else bool(codes) for codes in self.codes]))


def pair(values: Array, form: str = ".2f", factor: float = 1) -> str:
    """Format a statistic as "value for sigma / value for T", each multiplied by `factor`."""
    return " / ".join(format(factor * value, form) for value in values)


def percent(values: Array, form: str = ".1f") -> str:
    return pair(values, form, 100)


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def geometric_mean(ratios: Sequence[Array]) -> Array:
    return np.asarray(np.exp(np.mean(np.log(ratios), axis=0)))
