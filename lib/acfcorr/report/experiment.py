"""The result of comparing a folder: its rows, with the sheet and the files that were left out."""

from __future__ import unicode_literals

from .experiment_summary import summary_text
from .series import TrendRow, samples_in
from .text import native

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .left_out import LeftOut
    from .measurement import Measurement

    Rows = list[Measurement]
else:
    Rows = list


class Experiment(Rows):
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

    axis = folder = sheet = out = ""
    left_out = ()  # type: Sequence[LeftOut]
    new_files = ()  # type: Sequence[str]
    is_complete = True

    # The fields below are internal: where the samples come from if they were guessed, sentences on
    # the sheet, and the path of the report if there is one.
    origin = report = ""
    remarks = []  # type: list[str]

    @property
    def samples(self):
        # type: () -> list[Measurement]
        """The pooled row of each sample."""
        return samples_in(self)

    @property
    def trends(self):
        # type: () -> list[TrendRow]
        """The row of each trend."""
        return [row for row in self if isinstance(row, TrendRow)]

    def failed(self):
        # type: () -> list[Measurement]
        """Return the rows of the scans that have no result."""
        return [row for row in self if row.error and not row.pooled and row not in self.trends]

    def text(self):
        # type: () -> str
        """Return the summary that the command prints."""
        return summary_text(self)

    def __str__(self):
        # type: () -> str
        return native(self.text())

    def __repr__(self):
        # type: () -> str
        return str(self)
