"""What a comparison gives: the rows of its scans, samples and trends, and the whole Experiment."""

from __future__ import unicode_literals

from collections import OrderedDict, namedtuple

from ..common.text import native
from ..core.numerics.record import Frozen
from ..measuring.left_out import UNREACHABLE
from ..measuring.rows import Measurement

MYPY = False
if MYPY:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from ..measuring.left_out import LeftOut
    from .means import ScanValue, Summary
    from .plan import Plan
    from .ratios import Ratio
    from .sheet import Entry, Sheet
    from .trend import Course, PowerLaw

    Rows = list[Measurement]
else:
    Rows = list

# The keys of the quantities in which samples are compared, each with the value that it rests on.
COMPARED = OrderedDict([("sigma", "sigma"), ("T", "T"), ("band_sigma", "sigma"), ("band_T", "T")])
# A choice, by its setting's name, that was another in the last run. Its values are text, or
# None for the default.
Change = namedtuple("Change", "name before now")


class ScanRow(Measurement):
    """The row of a scan that counts in its sample.

    label         Its name within the sample.
    values        By a quantity's key, what it gives to the comparison.
    plain         Its "Rq" and "Ra", which are not corrected and hold the outliers.
    other_shape   Its "Ssk" and "Sku" under the other treatment of outliers, if it has any.
    illustration  Its pictures for a report, or None.
    """

    label = ""
    values = {}  # type: dict[str, ScanValue]
    plain, other_shape = {}, {}  # type: dict[str, float], dict[str, float]
    illustration = None  # type: Any


class SampleRow(Measurement):
    """The pooled row of a sample, with its comparisons.

    Attributes
    ----------
    compared : list of Measurement
        The scans by which it is compared: its `members` of one size.
    position : float or None
        Its number, in `position_unit`.
    series : str
        The name of its series, or "".
    ratios : dict of Ratio
        Its ratios to the sample named in `reference`, by the quantity's key.
    pairs : dict of dict of Ratio
        Its ratios to the reference and to each earlier sample, by name.
    counterpart : str or None
        With two factors, the sample of the first series that has its number or its name.
    across : dict of Ratio
        Its ratios to that sample.
    """

    compared = ()  # type: Sequence[ScanRow]
    ratios = {}  # type: dict[str, Ratio]
    pairs = {}  # type: dict[str, dict[str, Ratio]]
    counterpart = None  # type: str | None
    across = {}  # type: dict[str, Ratio]

    # These are internal: the statistics of its scans' values, and whether only a band compares it.
    summaries = {}  # type: dict[str, Summary]
    has_unlike_size = False

    @property
    def n_specimens(self):
        # type: () -> int
        """The number of specimens that its compared scans show."""
        return len({row.specimen for row in self.compared})


class TrendRow(Measurement):
    """The last row of a `series`. It has no `result`.

    courses    By a quantity's key, which way the values of all its numbered `samples` go.
    laws       By the same keys, the PowerLaw of its `members`, which have positive numbers.
    obstacles  For any of these keys, why its samples cannot be compared in it.
    asks_law   Whether the user has asked for a power law. No text speaks of one otherwise.
    """

    samples = ()  # type: Sequence[SampleRow]
    asks_law = False
    courses = {}  # type: dict[str, Course]
    laws = {}  # type: dict[str, PowerLaw]
    obstacles = {}  # type: dict[str, str]

    def __str__(self):
        # type: () -> str
        from ..report.samples import trend_text

        return native(trend_text(self))

    def __repr__(self):
        # type: () -> str
        ways = ", ".join("%s: %s" % (key, each.direction) for key, each in self.courses.items())
        return native("<%s: %s>" % (self.file, "error: " + self.error if self.error else ways))


class Provenance(Frozen):
    """Where the results of a folder come from, and how to get them again.

    date     The day of the run, as in 2026-01-31.
    command  The words of the command that repeats the run.
    choices  The text of each choice that was in effect, by its setting's name.
    changes  A Change for each of those that the last run into this folder made otherwise.
    origin   "folders", "names" or "group" if the samples were guessed, and else "sheet".
    sheet    The Sheet that was used, with a note on each file that does not count.
    remarks  Sentences on that sheet.
    added    The rows that this run has added to it.
    """

    date, origin = "", "sheet"
    choices = {}  # type: dict[str, str]
    changes = ()  # type: Sequence[Change]
    command = remarks = ()  # type: Sequence[str]
    sheet = None  # type: Sheet | None
    added = ()  # type: Sequence[Entry]


class Experiment(Frozen, Rows):
    """A list of rows: each sample's scans and then its pooled row, and at the end any trends.

    Print it for the findings. Its attributes cannot be changed.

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

    axis = sheet = out = ""
    left_out = ()  # type: Sequence[LeftOut]
    new_files = ()  # type: Sequence[str]
    is_complete = True

    # The fields below are internal. Samples without a sheet have no `provenance`. The files in
    # `out` are of this run only if it `is_written`, and `report` is then the path of any report.
    plan = None  # type: Plan | None
    provenance = None  # type: Provenance | None
    is_written, report = False, ""
    # Whether `out` has a report that this run could not renew.
    has_older_report = False

    def __init__(self, rows=(), **fields):
        # type: (Iterable[Measurement], **Any) -> None
        list.__init__(self, rows)
        Frozen.__init__(self, **fields)

    def replace(self, **changes):
        # type: (**Any) -> Experiment
        return Experiment(self, **dict(vars(self), **changes))

    @property
    def samples(self):
        # type: () -> list[SampleRow]
        """The pooled row of each sample."""
        return [row for row in self if isinstance(row, SampleRow)]

    @property
    def trends(self):
        # type: () -> list[TrendRow]
        """The row of each trend."""
        return [row for row in self if isinstance(row, TrendRow)]

    def failed(self):
        # type: () -> list[Measurement]
        """Return the rows of the scans that have no result."""
        return [row for row in self if row.error and not row.pooled and row not in self.trends]

    def is_whole(self):
        # type: () -> bool
        """Return whether the run came to its end, and lost nothing for lack of memory."""
        return self.is_complete and not any(row.lacked_memory for row in self)

    def has_errors(self):
        # type: () -> bool
        """Return whether a row has an error, or some part of the folder was out of reach."""
        is_out_of_reach = any(each.reason is UNREACHABLE for each in self.left_out)
        return is_out_of_reach or any(row.error or row.lacked_memory for row in self)

    def __str__(self):
        # type: () -> str
        from ..report.summary import printable_summary

        return printable_summary(self)

    def __repr__(self):
        # type: () -> str
        return str(self)
