# coding: utf-8
"""The summary of an experiment for a terminal: the findings first, and the report's path last."""

from __future__ import unicode_literals

import os
import textwrap

from ..core.samples.ratio import DEPENDS, HIGHER, LOWER, NO_DIFFERENCE, NOT_COMPARABLE
from ..core.samples.trend import FEWEST_SAMPLES
from .batch_table import aligned, one_line
from .conclusion import band_of, conclusion, count_of_pairs, leading_key, unlike_particles
from .experiment_tables import column_of
from .left_out import NO_SCALE, UNREACHABLE, UNREADABLE, by_reason, counts
from .rounding import with_interval
from .series import values_of
from .text import counted, listed
from .units import PIXELS

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.samples.ratio import Ratio
    from .experiment_rows import ExperimentRows
    from .measurement import Measurement

_WIDTH, _MOST_SAMPLES, _MOST_FILES = 100, 15, 3
# Places on one sample seldom differ by this factor.
_MIXED = 3
INCOMPLETE = "The run was interrupted, so these results are incomplete: some samples are missing."
OLDER_REPORT = (
    "The report and the figures beside the tables are from an earlier run. To renew them, run "
    "`acfcorr compare`."
)
_SHORT_FINDINGS = {
    HIGHER: "higher",
    LOWER: "lower",
    NO_DIFFERENCE: "no clear difference",
    DEPENDS: "depends on a choice",
    NOT_COMPARABLE: "not comparable",
    None: "reference",
}


def _some(names, most=_MOST_FILES):
    # type: (Sequence[str], int) -> str
    """List the first few of some names."""
    most += len(names) == most + 1
    more = len(names) - most
    return listed(list(names[:most]) + ["%d more" % more] * (more > 0))


def short_finding(ratio):
    # type: (Ratio) -> str
    """Return a finding in the few words that fit into a table."""
    return _SHORT_FINDINGS[ratio.finding]


def short_ratio(ratio):
    # type: (Ratio) -> str
    """Return a ratio with its interval, or "" for the reference and where there is none."""
    if not ratio.value or ratio.finding in (None, NOT_COMPARABLE):
        return ""
    return with_interval(ratio.value, ratio.interval, neutral=1.0)


def _table(samples, sigma):
    # type: (Sequence[Measurement], str) -> list[str]
    """Return the lines of the table: each sample's means, and its finding in the leading one."""
    key = leading_key(samples)
    columns = [c for c in (column_of(samples, k) for k in (key, key.replace("sigma", "T"))) if c]
    if not columns:
        return []
    titles = [column.title() for column in columns]
    titles.append("Ratio of %s (95 %%)" % columns[0].name)
    table = [["Sample", "Scans"] + [title.replace("σ", sigma) for title in titles] + [""]]
    for sample in samples[:_MOST_SAMPLES]:
        ratio = sample.ratios.get(key)
        cells = [one_line(sample.name_of_sample), "%d" % len(sample.compared)]
        cells += [column.mean(sample) for column in columns]
        table.append(
            cells + ([short_ratio(ratio), short_finding(ratio)] if ratio else ["", "no result"])
        )
    more = len(samples) - _MOST_SAMPLES
    return aligned(table) + ["The results hold %s." % counted(more, "more sample")] * (more > 0)


def choices_text(samples):
    # type: (Sequence[Measurement]) -> str
    """Return the sentence on the degree, the outliers and the band that all samples got."""
    scans = [row for sample in samples for row in sample.compared]
    if not scans:
        return ""
    degrees = listed(["%d" % d for d in sorted({row.roughness.degree for row in scans})], "or")
    outliers = "left out" if scans[0].options.outliers == "exclude" else "kept"
    band = band_of(samples) and " The band is that of the waves %s." % band_of(samples)
    if scans[0].options.band and not band:
        band = " No scan could be measured in the band; their notes give the cause."
    return "All lines were levelled with degree %s, and dust and other outliers were %s.%s" % (
        degrees,
        outliers,
        band,
    )


def _of_numbers(experiment):
    # type: (ExperimentRows) -> list[str]
    """Return the sentence on why there is no trend, where the user may expect one."""
    errors = ["There is no trend: %s." % trend.error for trend in experiment.trends if trend.error]
    samples = experiment.samples
    if len(samples) < FEWEST_SAMPLES or any(sample.position is not None for sample in samples):
        return errors
    return errors + ["For a trend, give each sample its number in the sheet."]


def _of_mixed_samples(experiment):
    # type: (ExperimentRows) -> list[str]
    """Return the sentence on the samples whose scans seem to be of several surfaces, if any."""
    key = leading_key(experiment.samples)
    values = [(sample.name_of_sample, values_of(sample, key)) for sample in experiment.samples]
    mixed = [name for name, own in values if own and max(own) > _MIXED * min(own)]
    text = (
        "The scans of %s differ more than %d-fold. If they are of several samples, give each "
        "sample its own name in the sheet."
    )
    return [text % (_some(mixed), _MIXED)] if mixed else []


def _of_other_sizes(samples):
    # type: (Sequence[Measurement]) -> list[str]
    """Return the sentence on the scans that are not compared because of their size, if any."""
    count = sum(max(len(sample.members) - len(sample.compared), 0) for sample in samples)
    text = "Each sample is compared at one scan size. Only the pooled values also use the other %s."
    return [text % (counted(count, "scan") if count > 1 else "scan")] if count else []


def _of_doubtful_scans(samples):
    # type: (Sequence[Measurement]) -> list[str]
    """Return the sentences on a guessed channel, on a missing step and on a scan in two samples."""
    scans, found = [row for sample in samples for row in sample.compared], []
    for row in [row for row in scans if row.channel_rivals][:1]:
        text = (
            "The channel %s is a guess. If the heights are in %s, name that channel in the sheet."
        )
        found.append(text % (row.channel, listed(row.channel_rivals, "or")))
    if scans and all(row.lateral_unit == PIXELS for row in scans):
        found.append(
            "The scans have no lateral scale, so T is not compared, and they are taken to be of "
            "one size. Fill in their step in the sheet."
        )
    pairs = sorted({tuple(sorted(files)) for s in samples for files in s.shared_scans.values()})
    if pairs:
        text = "One scan is in two samples: %s. Unless it belongs to both, leave out the wrong one."
        found.append(text % _some(["%s is %s" % pair for pair in pairs]))
    return found


def notices(experiment):
    # type: (ExperimentRows) -> list[str]
    """Return the sentences on the files that do not count, and on what the user can mend."""
    found, files = list(experiment.remarks), by_reason(experiment.left_out)
    in_sheet = [each for each in experiment.left_out if each.reason is not UNREACHABLE]
    if in_sheet:
        found.append("Left out: %s. The sheet says why." % counts(in_sheet))
    for each in (each for each in experiment.left_out if each.reason is UNREACHABLE):
        found.append("Error in %s: %s." % (each.file, each.detail))
    if UNREADABLE in files:
        found.append("These cannot be read: %s." % _some(files[UNREADABLE]))
    if NO_SCALE in files:
        found.append("To count the files without units, fill in step and z_unit in the sheet.")
    if experiment.new_files:
        text = (
            "The sheet lacks %s, which did not count: %s. Add a row for each, or delete the sheet."
        )
        new_files = experiment.new_files
        found.append(text % (counted(len(new_files), "new file"), _some(new_files, 10)))
    failed = experiment.failed()
    found += ["Error in %s: %s." % (row.file, row.error) for row in failed[:_MOST_FILES]]
    if len(failed) > _MOST_FILES:
        found.append(
            "The results name %s." % counted(len(failed) - _MOST_FILES, "more failed scan")
        )
    found += [
        "%s has no pooled value: %s." % (s.group, s.error)
        for s in experiment.samples
        if s.error and s.compared
    ]
    if unlike_particles(experiment.samples, leading_key(experiment.samples)):
        found.append("If the particles belong to all samples, keep the outliers (--outliers keep).")
    found += _of_other_sizes(experiment.samples) + _of_doubtful_scans(experiment.samples)
    return found + _of_mixed_samples(experiment) + _of_numbers(experiment)


def origin_text(experiment):
    # type: (ExperimentRows) -> str
    """Return the sentence on where the samples and their numbers come from."""
    positions = {sample.position for sample in experiment.samples if sample.position is not None}
    numbers = ["%g" % position for position in sorted(positions)]
    axis = " %s: %s." % (experiment.axis, _some(numbers, 8)) if numbers else ""
    if not experiment.origin:
        return "The samples come from the sheet." + axis
    text = "The samples are a guess from %s.%s To correct them, edit the sheet and run again."
    return text % (experiment.origin, axis)


def _wrapped(text):
    # type: (str) -> list[str]
    return textwrap.wrap(one_line(text), _WIDTH, break_long_words=False, break_on_hyphens=False)


def _locations(experiment):
    # type: (ExperimentRows) -> list[str]
    """Return the lines on where the sheet and the results of this run are."""
    if not experiment.is_written:
        return _wrapped(not_written(experiment))
    tables = "Tables: " + os.path.join(experiment.out, "")
    return [
        "Sheet:  " + experiment.sheet,
        "Report: " + experiment.report if experiment.report else tables,
    ]


def not_written(experiment):
    # type: (ExperimentRows) -> str
    """Return the sentences on a run that has written nothing."""
    text = "These results were not written. Any in %s are from an earlier run." % experiment.out
    if not any(row.lacked_memory for row in experiment):
        return text
    return text + " Free some memory and run again, or leave out the failed scans in the sheet."


def summary_text(experiment, sigma="σ"):
    # type: (ExperimentRows, str) -> str
    """Return the summary of an experiment, in which the rms height is written as `sigma`."""
    samples = experiment.samples
    findings = conclusion(samples, experiment.trends, experiment.axis)
    opening = [INCOMPLETE] * (not experiment.is_complete) + [" ".join(findings).replace("σ", sigma)]
    below = [count_of_pairs(samples, leading_key(samples)), choices_text(samples)]
    below += [origin_text(experiment)] + notices(experiment)
    paragraphs = [
        [line for text in opening for line in _wrapped(text)],
        _table(samples, sigma),
        [line for text in below for line in _wrapped(text)],
        _locations(experiment),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
