# coding: utf-8
"""The result of comparing a folder."""

from __future__ import unicode_literals

import sys

from .experiment_rows import ExperimentRows
from .experiment_summary import summary_text
from .text import native


class Experiment(ExperimentRows):
    """A list of rows: each sample's scans and then its pooled row, and at the end any trends.

    Print it for the findings.

    Attributes
    ----------
    samples : list of Measurement
        The pooled row of each sample, with its `ratios` to the reference and its `pairs`.
    trends : list of Measurement
        A row for each series whose samples have numbers. Its `laws` are power laws.
    axis : str
        The heading of the sheet's column of numbers.
    left_out : list
        The files that do not count. Each has a `file`, and `note()` gives the reason.
    new_files : list of str
        The files in the folder that the sheet lacks. They were not measured.
    sheet, out : str
        The paths of the sheet, and of the folder with the results.
    is_complete : bool
        False if the run was interrupted. The rows are then those of the finished samples.
    """

    def text(self):
        # type: () -> str
        """Return the summary that the command prints."""
        return summary_text(self)

    def __str__(self):
        # type: () -> str
        # On Windows, a script's output has no Greek letters once it goes to a file or a pipe.
        has_sigma = "σ".encode(getattr(sys.stdout, "encoding", None) or "utf-8", "ignore")
        return native(summary_text(self, "σ" if has_sigma else "sigma"))

    def __repr__(self):
        # type: () -> str
        return str(self)
