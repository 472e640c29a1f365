"""Which scans are pooled as one size, before the sizes are joined."""

from __future__ import division

import numpy as np

from ..analysis import analyse
from ..errors import AcfError
from ..numerics.record import REQUIRED, Record
from ..scan import named

MYPY = False
if MYPY:
    from ..options import Options
    from ..result import Roughness
    from ..scan import Scan

# Steps within this share count as one.
SAME_STEP = 1e-3
# Lines of one step and at least this share of the longest are always pooled with it.
_ALIKE = 0.5
# Lines that are longer by less than this see no more of the tail.
_AS_LONG = 0.8
# The harm that short lines can do: these warnings, or an interval that is wider by this factor.
_TOO_SHORT, _WIDER = {"short_scan", "short_acf", "background"}, 1.15


class Size(Record):
    """Some `scans` with one `step`."""

    scans = REQUIRED  # type: list[Scan]
    step = 0.0

    def name(self):
        # type: () -> str
        """The words by which a message refers to these scans, such as "scans 1, 3"."""
        return named([scan.label for scan in self.scans])

    def length(self):
        # type: () -> float
        """The length of the longest lines among these scans."""
        return self.step * max(scan.heights.shape[1] for scan in self.scans)


def by_step(scans, steps):
    # type: (list[Scan], list[float]) -> list[Size]
    """The scans grouped by their step, from fine to coarse."""
    groups = []  # type: list[list[int]]
    for i in sorted(range(len(steps)), key=steps.__getitem__):
        if groups and steps[i] <= steps[groups[-1][0]] * (1 + SAME_STEP):
            groups[-1].append(i)
        else:
            groups.append([i])
    return [
        Size(scans=[scans[i] for i in sorted(some)], step=float(np.median(np.take(steps, some))))
        for some in groups
    ]


def _result_or_none(size, options):
    # type: (Size, Options) -> Roughness | None
    try:
        return analyse(size.scans, size.step, options).result
    except AcfError:
        return None


def _is_worse(pooled, alone):
    # type: (Roughness, Roughness) -> bool
    """Whether the `pooled` result is worse than that of the long lines `alone`.

    It is worse if it has a new warning that short lines cause, or a wider interval. A wider
    interval does not count if the scans disagree, because it is then justified.
    """
    new = {w.code for w in pooled.warnings} - {w.code for w in alone.warnings}
    spans = [(r.sigma_interval, r.T_interval) for r in (pooled, alone)]
    widths = np.log([[span[1] / span[0] if span else np.inf for span in two] for two in spans])
    wider = (widths[0] > _WIDER * widths[1]).any() and "scans_disagree" not in new
    return bool(new & _TOO_SHORT or wider)


def by_length(size, options):
    # type: (Size, Options) -> list[Size]
    """Split scans of one step into sizes by their line length, the longest first.

    Much shorter lines become a size of their own only if pooling them makes the result worse.
    """
    least = _ALIKE * size.length() / size.step
    short = [scan for scan in size.scans if scan.heights.shape[1] < least]
    if not short:
        return [size]
    long_ones = size.replace(scans=[scan for scan in size.scans if scan not in short])
    pooled, alone = (_result_or_none(some, options) for some in (size, long_ones))
    if not alone or (pooled and not _is_worse(pooled, alone)):
        return [size]
    return [long_ones] + by_length(size.replace(scans=short), options)


def largest(sizes):
    # type: (list[Size]) -> Size
    """The size with the longest lines. Among those about as long, the one with the most points."""
    least = _AS_LONG * max(size.length() for size in sizes)
    long_ones = [size for size in sizes if size.length() > least]
    return max(long_ones, key=lambda size: sum(scan.heights.size for scan in size.scans))
