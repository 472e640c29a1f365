"""The front for Gwyddion with pygwy (Python 2.7): menu actions, and `batch` for the console."""

from __future__ import absolute_import

from .packages import require_packages, use_private_packages

MYPY = False
if MYPY:
    from typing import Any

    from ..report.measurement import Measurement


def batch(files=None, channel=None, pool=False, csv=None, **options):
    # type: (Any, int | str | None, bool, str | None, **Any) -> list[Measurement]
    """Measure many files, and return a row for each file and channel.

    files    A folder, a file, a wildcard, or a list of them. None means all open files.
    channel  A number, a title or "all". None means each file's first height channel.
    pool     Whether to add the pooled result as the last row.
    csv      Where to write the table.
    options  degree, method, model, direction, threshold, cutoff (in metres) and outliers, as for
             `acfcorr.estimate`; masking ("exclude", "include" or "ignore"); spectrum, areal and
             band ("auto", a cut-off in metres, or two), which give a row those attributes;
             tip_radius (in metres); retrace (True, or that direction's channel number);
             recursive; follow_advice; scale, a `measuring.scale.Scale`; and for samples,
             group ("folder", or a regular expression for the files' names), reference and trend.

    A row has `file`, `channel`, and either `result` (a Roughness) or `error`. `print row` reports
    it. After Cancel, the rows measured so far are returned and written.
    """
    require_packages()
    from .console import run_batch

    return run_batch(files, channel, pool, csv, options)


use_private_packages()
