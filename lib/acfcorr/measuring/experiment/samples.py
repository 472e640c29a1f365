"""The samples of an experiment: their files, their order, their numbers and the reference."""

from __future__ import unicode_literals

import re

from ...core.errors import AcfError
from ...report.text import to_text
from ..channel import is_all
from .guess import FOLDER, by_folder, by_own_folder, by_pattern
from .numbers import natural_order, positions_of

MYPY = False
if MYPY:
    from collections.abc import Sequence

_CONTROL = re.compile(
    r"(?i)(?<![a-z])(control|ctrl|ref|reference|blank|bare|substrate|untreated|uncoated|pristine|"
    r"as[-_ ]?(received|grown|deposited))(?![a-z])|^(no|without)[-_ ]"
)


def likely_control(names):
    # type: (Sequence[str]) -> str | None
    """Return the only name that suggests an untreated sample, such as "control"; or None."""
    found = [name for name in names if _CONTROL.search(name)]
    return found[0] if len(found) == 1 else None


def _as_name(reference):
    # type: (str) -> str
    """Return the name of a sample without the slash that a shell adds to a folder."""
    return to_text(reference).rstrip("/\\")


class Samples(object):
    """Which sample each file of a batch belongs to, and what is known of the samples.

    of_files    The sample of each file. It is "" for a file that is measured but belongs to no
                sample, and None for a file that is left out.
    positions   The number of each sample that has one, such as its thickness, in `unit`.
    series      The series of each sample that is in one.
    names       The names of the samples in order: by series, and then by number or by name.
    reference   The name of the reference. If it is None, the first that can be compared is used.
    likely_reference  The name of a sample to prefer as the reference if none is named, or None.
    trend       True if a trend is required, False if none is wanted, and None to fit one where the
                numbers allow it.
    is_tidied   Whether a file that its sample cannot count is left out, in place of getting a row.
    """

    trend, is_tidied = False, False  # type: bool | None, bool
    reference = likely_reference = None  # type: str | None

    def __init__(self, of_files, positions, unit="", series=None):
        # type: (Sequence[str | None], dict[str, float], str, dict[str, str] | None) -> None
        self.of_files, self.positions, self.unit = of_files, positions, unit
        self.series = series or {}
        names = natural_order(list({name for name in of_files if name}), positions)
        order = natural_order(list(set(self.series.values()) | {""}), {})
        self.names = sorted(names, key=lambda name: order.index(self.series.get(name, "")))

    def set_reference(self, name):
        # type: (str | None) -> None
        """Make a sample the reference. Raise an AcfError if there is no sample of that name."""
        self.reference = None if name is None else _as_name(name)
        if self.reference is not None and self.reference not in self.names:
            text = "there is no sample '%s' to be the reference; the samples are: %s"
            raise AcfError(text % (self.reference, ", ".join(self.names)))


def grouped(paths, group):
    # type: (Sequence[str], str) -> list[str]
    """Return the sample of each file. `group` is "folder", or a pattern for the files' names."""
    return by_folder(paths) if to_text(group) == FOLDER else by_pattern(paths, to_text(group))


def check_one_channel(channel):
    # type: (int | str | None) -> None
    """Raise an AcfError if the choice of channel for a comparison is "all"."""
    if is_all(channel):
        raise AcfError("samples are compared in one channel: name it, in place of 'all'")


def samples_of(paths, group, reference, trend, channel):
    # type: (Sequence[str], str | None, str | None, bool, int | str | None) -> Samples | None
    """Return the samples that the arguments of a batch ask for, if any."""
    if group is None and (reference is not None or trend):
        raise AcfError("a reference or a trend needs samples: group the files by folder or by name")
    if group is None:
        return None
    check_one_channel(channel)
    of_files = grouped(paths, group)
    if to_text(group) == FOLDER and reference is not None:
        # A reference such as "A/spot1" shows that each folder is a sample, whatever its name.
        name, each = _as_name(reference), by_own_folder(paths)
        of_files = each if name not in of_files and name in each else of_files
    samples = Samples(of_files, *positions_of(sorted(set(of_files) - {""})))
    samples.set_reference(reference)
    samples.trend = bool(trend)
    return samples
