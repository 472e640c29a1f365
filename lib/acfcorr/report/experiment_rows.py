"""The rows of an experiment, with its sheet and the files that were left out."""

from __future__ import unicode_literals

from .series import TrendRow, samples_in

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .left_out import LeftOut
    from .measurement import Measurement

    Rows = list[Measurement]
else:
    Rows = list


class ExperimentRows(Rows):
    """The data of an Experiment, whose docstring explains the attributes."""

    axis = sheet = out = ""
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
