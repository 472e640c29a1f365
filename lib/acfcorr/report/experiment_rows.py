"""The rows of an experiment, with its sheet and the files that were left out."""

from __future__ import unicode_literals

from .left_out import UNREACHABLE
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
    # the sheet, and the path of the report if there is one. The files in `out` are of this run only
    # if it `is_written`.
    is_written = False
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

    def is_whole(self):
        # type: () -> bool
        """Return whether the run came to its end, and lost nothing for lack of memory."""
        return self.is_complete and not any(row.lacked_memory for row in self)

    def has_errors(self):
        # type: () -> bool
        """Return whether a row has an error, or some part of the folder was out of reach."""
        is_out_of_reach = any(each.reason is UNREACHABLE for each in self.left_out)
        return is_out_of_reach or any(row.error or row.lacked_memory for row in self)

    def failed(self):
        # type: () -> list[Measurement]
        """Return the rows of the scans that have no result."""
        return [row for row in self if row.error and not row.pooled and row not in self.trends]
