# coding: utf-8
"""The summary of an experiment for a terminal: the findings first, and the report's path last."""

from __future__ import unicode_literals

import os
import re
import sys
import textwrap
from collections import namedtuple

from .. import __version__
from ..common.text import counted, listed, native
from ..common.units import PIXELS
from ..experiment.means import by_specimen
from ..experiment.plan import ACFCORR, EARLIER_LEVELLING, SETTINGS
from ..experiment.ratios import DEPENDS, HIGHER, LOWER, NO_DIFFERENCE, NOT_COMPARABLE
from ..experiment.settings import SETTINGS_FILE, setting_names
from ..experiment.trend import FEWEST_SAMPLES
from ..measuring.left_out import NO_SAMPLE, NO_SCALE, UNREACHABLE, UNREADABLE, by_reason, counts
from .batch_table import aligned, one_line
from .findings import band_of, conclusion, has_two_answers, leading_key
from .samples import column_of, trend_text
from .values import is_informative, with_interval

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..experiment.ratios import Ratio
    from ..experiment.records import Change, Experiment, Provenance, SampleRow

_WIDTH, _MOST_SAMPLES, _MOST_FILES = 100, 15, 3
# Places on one sample seldom differ by this factor.
_MIXED = 3
INCOMPLETE = "The run was interrupted, so these results are incomplete: some samples are missing."
OLDER_REPORT = (
    "The report and the figures beside the tables are from an earlier run. To renew them, run "
    "`acfcorr compare`."
)
# How the user of one front follows some advice.
Remedies = namedtuple("Remedies", "keep_outliers exclude_outliers add_new")
FLAGS = Remedies("--outliers keep", "--outliers exclude", "run again with --add-new")
ARGUMENTS = Remedies('outliers="keep"', 'outliers="exclude"', "run again with add_new=True")
_ORIGINS = {"folders": "the folders", "names": "the files' names", "group": "the group"}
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
    return listed(list(names[:most]) + (["%d more" % more] if more > 0 else []))


def short_finding(ratio):
    # type: (Ratio) -> str
    """Return a finding in the few words that fit into a table."""
    return _SHORT_FINDINGS[ratio.finding]


def short_ratio(ratio):
    # type: (Ratio) -> str
    """Return a ratio with its interval, or "" for the reference and where that says nothing."""
    if not (ratio.value and is_informative(ratio.interval)) or ratio.finding in (
        None,
        NOT_COMPARABLE,
    ):
        return ""
    return with_interval(ratio.value, ratio.interval, neutral=1.0)


def counts_of(samples):
    # type: (Sequence[SampleRow]) -> list[tuple[str, list[int]]]
    """Return the title and the cells of each column that counts: the specimens, and the scans."""
    specimens = "Specimens", [sample.n_specimens for sample in samples]
    scans = "Scans", [len(sample.compared) for sample in samples]
    return [specimens, scans] if max(specimens[1] + [0]) > 1 else [scans]


def table_of(samples):
    # type: (Sequence[SampleRow]) -> list[list[str]]
    """Return the cells of the table: each sample's means, and its finding in the leading one."""
    key, counts = leading_key(samples), counts_of(samples)
    keys = ["Rq", "sigma", "T"] if key == "sigma" else ["band_sigma", "band_T"]
    columns = [column for column in (column_of(samples, each) for each in keys) if column]
    if not columns:
        return []
    titles = [title for title, _ in counts] + [column.title() for column in columns]
    table = [["Sample"] + titles + ["Ratio of σ (95 %)", ""]]
    for index, sample in enumerate(samples):
        ratio = sample.ratios.get(key)
        cells = [one_line(sample.name_of_sample)] + ["%d" % own[index] for _, own in counts]
        cells += [column.mean(sample) for column in columns]
        table.append(
            cells + ([short_ratio(ratio), short_finding(ratio)] if ratio else ["", "no result"])
        )
    return table


def _table_lines(experiment, sigma):
    # type: (Experiment, str) -> list[str]
    """Return the lines of the table. It is cut short if the folder's results have all of it."""
    table = table_of(experiment.samples)
    if table:
        table[0] = [title.replace("σ", sigma) for title in table[0]]
    more = len(table) - 1 - _MOST_SAMPLES if experiment.provenance else 0
    table = table[:-more] if more > 0 else table
    rest = ["The results hold %s." % counted(more, "more sample")] if more > 0 else []
    return aligned(table) + rest


def choices_text(experiment):
    # type: (Experiment) -> str
    """Return the sentence on the degree, the outliers and the band that all samples got."""
    samples, plan = experiment.samples, experiment.plan
    scans = [row for sample in samples for row in sample.compared]
    if not scans:
        return ""
    degrees = listed(["%d" % d for d in sorted({row.roughness.degree for row in scans})], "or")
    if plan and plan.degree_reason == EARLIER_LEVELLING:
        degrees += ", as some had been levelled so before"
    outliers = "left out" if scans[0].options.outliers == "exclude" else "kept"
    if plan and plan.with_features and plan.design.has_sheet:
        names = _some(plan.with_features)
        if outliers == "left out":
            outliers += ", but the common particles or pores of %s still count" % names
        elif plan.who_chose("outliers") == ACFCORR:
            outliers += " in all scans, as particles or pores dominate in " + names
    text = "All lines were levelled with degree %s, and dust and other outliers were %s."
    text %= degrees, outliers
    if scans[0].options.band and not band_of(samples):
        text += " No scan could be measured in the band; their notes give the cause."
    if len({sample.reference for sample in samples if sample.reference}) > 1:
        text += " Each ratio in the table is to the reference of its own series."
    return text


def _change_text(change):
    # type: (Change) -> str
    texts = [text or "the default" for text in (change.now, change.before)]
    return "%s is %s, and was %s" % (change.name.replace("_", " "), texts[0], texts[1])


def changes_text(experiment):
    # type: (Experiment) -> str
    """Return the sentence on the choices that differ from those of the last run, or ""."""
    changes = experiment.provenance.changes if experiment.provenance else ()
    if not changes:
        return ""
    return "The choices differ from the last run's: %s." % "; ".join(map(_change_text, changes))


def settings_text(experiment):
    # type: (Experiment) -> str
    """Return the sentence on what the folder's settings have chosen, or ""."""
    plan = experiment.plan
    names = [n.replace("_", " ") for n in setting_names() if plan and plan.who_chose(n) == SETTINGS]
    return "The folder remembers these in %s: %s." % (SETTINGS_FILE, listed(names)) if names else ""


def _quoted(word):
    # type: (str) -> str
    """Return a word of a command as this system's shell takes it."""
    if re.match(r"(?u)[\w./:=+-]+\Z", word):
        return word
    if os.name == "nt":
        return '"%s"' % re.sub(r'(\\*)("|\Z)', lambda m: 2 * m.group(1) + 2 * m.group(2), word)
    return "'%s'" % word.replace("'", "'\\''")


def command_text(provenance):
    # type: (Provenance) -> str
    """Return the command that repeats a run."""
    return " ".join(map(_quoted, provenance.command))


def run_text(provenance):
    # type: (Provenance) -> str
    """Return the sentence on the channel, the date and the version."""
    channel = provenance.choices.get("channel")
    subject = "The channel %s was" % channel if channel else "The scans were"
    return "%s measured on %s with acfcorr %s." % (subject, provenance.date, __version__)


def _of_numbers(experiment):
    # type: (Experiment) -> list[str]
    """Return the sentence on why there is no trend, where the user may expect one."""
    errors = ["There is no trend: %s." % trend.error for trend in experiment.trends if trend.error]
    samples = experiment.samples
    numbered = [sample for sample in samples if re.search(r"\d", sample.name_of_sample)]
    if len(numbered) < FEWEST_SAMPLES or any(sample.position is not None for sample in samples):
        return errors
    return errors + ["For a trend, give each sample its number in the sheet."]


def _of_mixed_samples(experiment):
    # type: (Experiment) -> list[str]
    """Return the sentence on the samples whose scans seem to be of several surfaces, if any."""
    key = leading_key(experiment.samples)
    mixed = []
    for sample in (sample for sample in experiment.samples if key in sample.summaries):
        specimens = by_specimen(sample.summaries[key].scans).values()
        values = [[scan.value for scan in scans] for scans in specimens]
        if any(max(own) > _MIXED * min(own) for own in values):
            mixed.append(sample.name_of_sample)
    text = (
        "The places of %s differ more than %d-fold. If they are on several samples or specimens, "
        "name those in the sheet."
    )
    return [text % (_some(mixed), _MIXED)] if mixed else []


def _of_other_sizes(samples):
    # type: (Sequence[SampleRow]) -> list[str]
    """Return the sentence on the scans that are not compared because of their size, if any."""
    count = sum(max(len(sample.members) - len(sample.compared), 0) for sample in samples)
    text = "Each sample is compared at one scan size. Only the pooled values also use the other %s."
    return [text % (counted(count, "scan") if count > 1 else "scan")] if count else []


def _of_doubtful_scans(samples):
    # type: (Sequence[SampleRow]) -> list[str]
    """Return the sentences on a guessed channel and on a missing step."""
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
    return found


def _of_shared_scans(experiment):
    # type: (Experiment) -> list[str]
    """Return the sentence on the scans that are in two samples, if any."""
    samples = experiment.plan.samples if experiment.plan else ()
    pairs = sorted({tuple(sorted(files)) for s in samples for files in s.shared_scans.values()})
    text = "One scan is in two samples: %s. Unless it belongs to both, leave out the wrong one."
    return [text % _some(["%s is %s" % pair for pair in pairs])] if pairs else []


def _of_files(experiment, provenance, remedies):
    # type: (Experiment, Provenance, Remedies) -> list[str]
    """Return the sentences on the files of a folder that were added, do not count, or failed."""
    found, files = list(provenance.remarks), by_reason(experiment.left_out)
    if experiment.has_older_report:
        found.append(OLDER_REPORT)
    if provenance.added:
        rows = [
            "%s (%s)" % (e.file, e.sample if e.include else "left out") for e in provenance.added
        ]
        text = "The sheet got %s, whose samples are a guess: %s."
        found.append(text % (counted(len(rows), "new row"), _some(rows, 10)))
    in_sheet = [each for each in experiment.left_out if each.reason is not UNREACHABLE]
    if in_sheet:
        found.append("Left out: %s. The sheet says why." % counts(in_sheet))
    for each in (each for each in experiment.left_out if each.reason is UNREACHABLE):
        found.append("Error in %s: %s." % (each.file, each.detail))
    if UNREADABLE in files:
        found.append("These cannot be read: %s." % _some(files[UNREADABLE]))
    if NO_SAMPLE in files:
        text = (
            "These can be read, but have no sample: %s. To count one, give it a sample in the "
            "sheet, and set include to yes."
        )
        found.append(text % _some(files[NO_SAMPLE]))
    if NO_SCALE in files:
        found.append("To count the files without units, fill in step and z_unit in the sheet.")
    if experiment.new_files:
        text = "The sheet lacks %s, which did not count: %s. To add a row for each, %s."
        new_files = experiment.new_files
        found.append(
            text % (counted(len(new_files), "new file"), _some(new_files, 10), remedies.add_new)
        )
    failed = experiment.failed()
    found += ["Error in %s: %s." % (row.file, row.error) for row in failed[:_MOST_FILES]]
    if len(failed) > _MOST_FILES:
        found.append(
            "The results name %s." % counted(len(failed) - _MOST_FILES, "more failed scan")
        )
    return found


def _of_outliers(experiment, remedies):
    # type: (Experiment, Remedies) -> list[str]
    """Return the advice on outliers that change a ratio, unless the user has decided on them."""
    plan, samples = experiment.plan, experiment.samples
    if plan is None or plan.who_chose("outliers") != ACFCORR or not has_two_answers(samples):
        return []
    if samples[0].options.outliers == "keep":
        text = "Look at the scans. If the rare patches are dust, leave them out (%s)."
        return [text % remedies.exclude_outliers]
    text = "Look at the scans. If the ringed patches belong to the surface, keep them (%s)."
    return [text % remedies.keep_outliers]


def notices(experiment, remedies=FLAGS):
    # type: (Experiment, Remedies) -> list[str]
    """Return the sentences on the files that do not count, and on what the user can mend."""
    samples, provenance = experiment.samples, experiment.provenance
    found = _of_files(experiment, provenance, remedies) if provenance else []
    found += [
        "%s has no pooled value: %s." % (s.group, s.error)
        for s in samples
        if s.error and s.compared
    ]
    found += _of_outliers(experiment, remedies)
    found += _of_other_sizes(samples) + _of_shared_scans(experiment)
    if provenance:
        found += (
            _of_doubtful_scans(samples) + _of_mixed_samples(experiment) + _of_numbers(experiment)
        )
    return found


def origin_text(experiment):
    # type: (Experiment) -> str
    """Return the sentence on where a folder's samples and their numbers come from, or ""."""
    if experiment.provenance is None:
        return ""
    positions = {sample.position for sample in experiment.samples if sample.position is not None}
    numbers = ["%g" % position for position in sorted(positions)]
    axis = " %s: %s." % (experiment.axis, _some(numbers, 8)) if numbers else ""
    if experiment.provenance.origin == "sheet":
        return "The samples come from the sheet." + axis
    guessed = ["samples"]
    if any(sample.n_specimens > 1 for sample in experiment.samples):
        guessed.append("specimens")
    if any(sample.series for sample in experiment.samples):
        guessed.append("series")
    text = "The %s are a guess from %s.%s To correct them, edit the sheet and run again."
    return text % (listed(guessed), _ORIGINS[experiment.provenance.origin], axis)


def findings_text(experiment):
    # type: (Experiment) -> str
    """Return the findings as one paragraph."""
    return " ".join(conclusion(experiment.samples, experiment.trends))


def remarks_on(experiment, remedies):
    # type: (Experiment, Remedies) -> list[str]
    """Return the sentences that follow the table: the choices, and then the notices."""
    found = [
        changes_text(experiment),
        choices_text(experiment),
        settings_text(experiment),
        origin_text(experiment),
    ]
    return list(filter(None, found)) + notices(experiment, remedies)


def _wrapped(text):
    # type: (str) -> list[str]
    return textwrap.wrap(one_line(text), _WIDTH, break_long_words=False, break_on_hyphens=False)


def _locations(experiment):
    # type: (Experiment) -> list[str]
    """Return the lines on where the sheet and the results of this run are."""
    if experiment.provenance is None:
        return []
    if not experiment.is_written:
        return _wrapped(not_written(experiment))
    tables = "Tables: " + os.path.join(experiment.out, "")
    return [
        "Sheet:  " + experiment.sheet,
        "Report: " + experiment.report if experiment.report else tables,
    ]


def not_written(experiment):
    # type: (Experiment) -> str
    """Return the sentences on a run that has written nothing."""
    text = "These results were not written. Any in %s are from an earlier run." % experiment.out
    if not any(row.lacked_memory for row in experiment):
        return text
    return text + " Free some memory and run again, or leave out the failed scans in the sheet."


def summary_text(experiment, sigma="σ", remedies=FLAGS):
    # type: (Experiment, str, Remedies) -> str
    """Return the summary of an experiment, in which the rms height is written as `sigma`."""
    plan = experiment.plan
    opening = [] if experiment.is_complete else [INCOMPLETE]
    opening.append(findings_text(experiment).replace("σ", sigma))
    below = remarks_on(experiment, remedies)
    # A folder's report has the details of the trends.
    trends = experiment.trends if plan and not plan.design.has_sheet else []
    paragraphs = [
        [line for text in opening for line in _wrapped(text)],
        _table_lines(experiment, sigma),
    ]
    paragraphs += [[trend_text(trend)] for trend in trends]
    paragraphs += [[line for text in below for line in _wrapped(text)], _locations(experiment)]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def printable_summary(experiment):
    # type: (Experiment) -> str
    """Return the summary that a script prints."""
    # On Windows, a script's output has no Greek letters once it goes to a file or a pipe.
    has_sigma = "σ".encode(getattr(sys.stdout, "encoding", None) or "utf-8", "ignore")
    return native(summary_text(experiment, "σ" if has_sigma else "sigma", ARGUMENTS))
