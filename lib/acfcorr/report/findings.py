# coding: utf-8
"""The findings of an experiment in a few sentences, which can be pasted into a paper."""

from __future__ import division, unicode_literals

from collections import Counter, namedtuple

from ..common.text import counted, listed, sentence
from ..experiment.plan import ACFCORR
from ..experiment.ratios import (
    DECIDED,
    DEPENDS,
    HIGHER,
    LEVEL,
    LOWER,
    MOST_REPLICATES,
    NO_DIFFERENCE,
    NOT_COMPARABLE,
    POWER,
    WORTH_FINDING,
)
from .measurement import wavelengths_of
from .samples import column_of, dependence, other_treatment, p_text, ruled_out, trend_finding
from .values import is_informative, rounded, with_interval

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..experiment.ratios import Ratio
    from ..experiment.records import Experiment, SampleRow, TrendRow
    from .samples import Column

# The name of a sample, and its ratio to another.
Case = namedtuple("Case", "name ratio")
# Some `cases` that are all compared with one thing, which the `reference` names.
Family = namedtuple("Family", "reference cases")
# More samples than this are counted in a sentence, and not named.
_MOST_NAMED = 3


def _sound_share(samples, key):
    # type: (Sequence[SampleRow], str) -> float
    """Return the share of the samples whose values of a quantity are mostly without a warning."""
    sound = [sample.summaries[key].is_sound for sample in samples if key in sample.summaries]
    return sum(sound) / max(len(samples), 1)


def leading_key(samples):
    # type: (Sequence[SampleRow]) -> str
    """Return the key of the quantity that the findings lead with.

    That is sigma. It is the band's sigma if the samples were scanned at unlike sizes, or if sigma
    is in doubt for half of them and the band's is better. The choice never looks at which
    differences were found.
    """
    if not any("band_sigma" in sample.summaries for sample in samples):
        return "sigma"
    whole, in_band = _sound_share(samples, "sigma"), _sound_share(samples, "band_sigma")
    needs_band = any(sample.has_unlike_size for sample in samples)
    return "band_sigma" if needs_band or (whole <= 0.5 and in_band > whole) else "sigma"


def shows_band(experiment):
    # type: (Experiment) -> bool
    """Return whether a report gives the band: if it leads, or if the user has asked for one."""
    plan, samples = experiment.plan, experiment.samples
    is_asked = plan is not None and (plan.who_chose("band") != ACFCORR or not plan.design.has_sheet)
    return bool(band_of(samples)) and (is_asked or leading_key(samples) != "sigma")


def are_paired(samples):
    # type: (Sequence[SampleRow]) -> bool
    """Return whether every test against a reference compares each of some specimens with itself."""
    tested = [ratio for s in samples for ratio in s.ratios.values() if ratio.p is not None]
    return bool(tested) and all(ratio.paired and ratio.has_specimens for ratio in tested)


def band_of(samples):
    # type: (Sequence[SampleRow]) -> str
    """Describe the band of the reference, as in "under 1 µm". Return "" if there is none."""
    ordered = sorted(samples, key=lambda sample: sample.group != sample.reference)
    return next((wavelengths_of(row) for s in ordered for row in s.compared if row.band), "")


def subject_of(samples, key):
    # type: (Sequence[SampleRow], str) -> str
    """Return the name of a quantity as the subject of a sentence."""
    name = "correlation length T" if key.endswith("T") else "rms roughness σ"
    if not any(row.holds_heights() for sample in samples for row in sample.compared):
        name = name.replace("roughness σ", "value σ of a signal that is not a height")
    return "The " + name + (" of the waves " + band_of(samples) if key.startswith("band_") else "")


def _families(samples, key):
    # type: (Sequence[SampleRow], str) -> tuple[list[Family], list[Family]]
    """Return the comparisons with each reference, and those between the series."""
    against, across = [], []  # type: list[Family], list[Family]
    series = {sample.group: sample.series for sample in samples}

    def add(families, reference, case):
        # type: (list[Family], str | None, Case) -> None
        if reference not in [family.reference for family in families]:
            families.append(Family(reference, []))
        next(family for family in families if family.reference == reference).cases.append(case)

    for sample in (sample for sample in samples if key in sample.ratios):
        if sample.group != sample.reference:
            add(against, sample.reference, Case(sample.group, sample.ratios[key]))
        if sample.across:
            add(across, series[sample.counterpart], Case(sample.group, sample.across[key]))
    return against, across


def _with(findings, cases):
    # type: (Sequence[str], Sequence[Case]) -> list[Case]
    return [case for case in cases if case.ratio.finding in findings]


def _names(cases):
    # type: (Sequence[Case]) -> str
    names = [case.name for case in cases]
    return listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "sample")


def _extremes(cases):
    # type: (Sequence[Case]) -> Sequence[Case]
    """Return the cases if they are few, and else those with the lowest and the highest ratio."""
    ordered = sorted(cases, key=lambda case: case.ratio.value)
    return cases if len(cases) <= _MOST_NAMED else [ordered[0], ordered[-1]]


def _times(ratio):
    # type: (Ratio) -> str
    """Write a ratio as in "1.6 times, 1.3 to 2.0"."""
    text = with_interval(ratio.value or 0.0, ratio.interval, "times", neutral=1.0)
    return text.replace(" (", ", ").rstrip(")")


def _evidence(case, column, earlier):
    # type: (Case, Column, Sequence[Case]) -> str
    """Write a sample with its value and its ratio. It repeats nothing of the `earlier` cases."""
    ratio = case.ratio
    own, other = (column.written(mean) for mean in ratio.means)
    if other not in [column.written(each.ratio.means[1]) for each in earlier[-1:]]:
        own += " against " + other
    times = _times(ratio)
    if not earlier:
        own, times = "geometric mean " + own, times.replace(", ", ", 95 % interval ")
    p = p_text(ratio.p)
    return "%s (%s: %s, p %s)" % (case.name, own, times, p if p.startswith("<") else "= " + p)


def _width(ratio):
    # type: (Ratio) -> float
    low, high = ratio.interval or (1.0, 1.0)
    return max(high, 1 / low)


def _clauses(family, column):
    # type: (Family, Column) -> str
    """Return the words on which samples are higher, lower or not clearly different; or ""."""
    parts, told = [], []  # type: list[str], list[Case]
    for finding in HIGHER, LOWER, NO_DIFFERENCE:
        cases, texts = _with([finding], family.cases), []
        is_open = not all(is_informative(case.ratio.interval) for case in cases)
        is_long = len(cases) > (1 if told else _MOST_NAMED)
        is_brief = finding == NO_DIFFERENCE and (is_open or is_long)
        for case in () if is_brief else _extremes(cases):
            texts.append(_evidence(case, column, told))
            told.append(case)
        words = "not clearly different" if finding == NO_DIFFERENCE else finding
        if is_brief:
            widest = max((case.ratio for case in cases), key=_width)
            parts.append("%s in %s (%s)" % (words, _names(cases), ruled_out(widest)))
        elif len(texts) < len(cases):
            parts.append("%s in %s, from %s to %s" % (words, _names(cases), texts[0], texts[1]))
        elif cases:
            parts.append("%s in %s" % (words, listed(texts)))
    return "; and ".join(filter(None, ["; ".join(parts[:-1])] + parts[-1:]))


def _after_holm(cases):
    # type: (Sequence[Case]) -> str
    """Return the sentence on which differences remain after Holm's correction, or ""."""
    count, differing = sum(c.ratio.p is not None for c in cases), _with([HIGHER, LOWER], cases)
    if count < 2 or not differing:
        return ""
    kept = [case for case in differing if case.ratio.p_adjusted < LEVEL]
    lost = [case for case in differing if case not in kept]
    if not (kept and lost):
        several = "all these differences remain" if kept[1:] else "this difference remains"
        outcome = several if kept else "no difference remains"
    elif len(lost) < len(kept) and len(lost) <= _MOST_NAMED:
        outcome = "the differences remain, except in " + _names(lost)
    else:
        outcome = "a difference remains only in " + listed([case.name for case in kept])
    return "After Holm's correction for %d comparisons, %s." % (count, outcome)


def _left_open(family, column):
    # type: (Family, Column) -> list[str]
    """Return the sentences on the samples whose comparison is not decided."""
    sentences, depending = [], _with([DEPENDS], family.cases)
    if depending:
        causes = Counter(cause for case in depending for cause in case.ratio.depends_on)
        common = sorted(causes, key=lambda cause: (-causes[cause], cause))
        names = _names(depending)
        if len(depending) <= _MOST_NAMED:
            names = listed([_evidence(c, column, depending[:i]) for i, c in enumerate(depending)])
        words = names, "" if depending[1:] else "s", family.reference, dependence(common)
        sentences.append("Whether %s differ%s from %s depends on %s." % words)
    barred = _with([NOT_COMPARABLE], family.cases)
    if barred:
        example = "" if len({case.ratio.cause for case in barred}) == 1 else "for example "
        first = barred[0].ratio
        text = "%s cannot be compared with %s, %sbecause %s. To compare them, %s."
        sentences.append(
            text % (_names(barred), family.reference, example, first.cause, first.remedy)
        )
    return sentences


def _other_answers(cases, samples):
    # type: (Sequence[Case], Sequence[SampleRow]) -> str
    """Return the sentence on the ratios that the other treatment of outliers changes, or ""."""
    changed = [case for case in cases if case.ratio.has_two_answers()]
    changed.sort(key=lambda case: -_width_between(case.ratio, case.ratio.other_outliers))
    named = [case for case in cases if case in changed[:_MOST_NAMED]]
    if not named:
        return ""
    texts = [
        "%s in %s" % (rounded(other.value, other.interval), name)
        for name, other in ((case.name, case.ratio.other_outliers) for case in named)
    ]
    more = len(changed) - len(named)
    rest = "; it also changes in %s" % counted(more, "more sample") if more else ""
    parts = [row.roughness for sample in samples for row in sample.compared]
    if samples[0].options.outliers == "keep" and any(p.dominated_by == "features" for p in parts):
        rest += ", but that removes particles only where they are rare"
    return sentence("%s, the ratio is %s%s" % (other_treatment(samples[0]), listed(texts), rest))


def _width_between(first, second):
    # type: (Ratio, Ratio) -> float
    factor = (first.value or 1.0) / (second.value or 1.0)
    return max(factor, 1 / factor)


def _what_would_decide(cases):
    # type: (Sequence[Case]) -> str
    """Return the sentence on how many replicates the undecided comparisons need, or ""."""
    ratios = [case.ratio for case in _with([NO_DIFFERENCE], cases) if case.ratio.needed]
    if not ratios:
        return ""
    has_specimens = any(ratio.has_specimens for ratio in ratios)
    needed = sorted(ratio.needed for ratio in ratios if ratio.has_specimens == has_specimens)
    ends = [
        "%d" % count if count <= MOST_REPLICATES else "over %d" % MOST_REPLICATES
        for count in sorted({needed[0], needed[-1]})
    ]
    replicates = "specimens" if has_specimens else "places"
    text = (
        "At this scatter, it takes %s %s a sample to find a difference of %.0f %% (power %.0f %%)."
    )
    return text % (" to ".join(ends), replicates, 100 * (WORTH_FINDING - 1), 100 * POWER)


def _of_whole(samples):
    # type: (Sequence[SampleRow]) -> str
    """Return the sentence on the whole sigma, for findings that a band leads; or ""."""
    column, against = column_of(samples, "sigma"), _families(samples, "sigma")[0]
    cases = [c for family in against for c in _with(DECIDED + (DEPENDS,), family.cases)]
    if column is None or not cases:
        return ""
    texts = [
        "%s in %s (%s)" % (column.written(case.ratio.means[0]), case.name, _times(case.ratio))
        for case in _extremes(cases)
    ]
    values = (
        "is " + listed(texts) if len(texts) == len(cases) else "goes from %s to %s" % tuple(texts)
    )
    return "The whole σ, with all waves, %s." % values


def _basis(samples, cases):
    # type: (Sequence[SampleRow], Sequence[Case]) -> str
    """Return the sentence on what the findings are about: treatments, or just these specimens."""
    tested = [case.ratio for case in cases if case.ratio.p is not None]
    counts = sorted({sample.n_specimens for sample in samples})
    if not tested:
        return ""
    if counts == [1]:
        text = "Each sample is one specimen, so these findings are about these specimens alone."
        singles = sum(len(sample.compared) == 1 for sample in samples)
        if 2 * singles > len(samples):
            text += " %s only one scan, so the intervals assume how much places differ." % (
                "Each sample has" if singles == len(samples) else "Most samples have"
            )
        return text
    scans = counted(sum(len(sample.compared) for sample in samples), "scan")
    span = " to ".join("%d" % count for count in sorted({counts[0], counts[-1]}))
    text = "These findings rest on %s specimens a sample (%s in all)" % (span, scans)
    if any(ratio.paired and ratio.has_specimens for ratio in tested):
        text += ", and compare each specimen with itself"
    if any(not ratio.has_specimens for ratio in tested):
        text += ". A ratio of two single specimens is about those specimens alone"
    return text + "."


def _of_trend(trend, key):
    # type: (TrendRow, str) -> str
    name = "the band's σ" if key.startswith("band_") else "σ"
    text = "%s %s" % (name, trend_finding(trend, key))
    if trend.series:
        return "In %s, %s" % (trend.series, text)
    return text.replace("the band's", "The band's", 1) if key.startswith("band_") else text


def _of_one_sample(sample, key):
    # type: (SampleRow, str) -> str
    column = column_of([sample], key)
    if column is None:
        return "No scan has a result."
    value = "%s %s" % (column.mean(sample), column.unit)
    return "%s of %s is %s (%s). There is no other sample to compare it with." % (
        subject_of([sample], key),
        sample.group,
        value.strip(),
        counted(len(sample.compared), "scan"),
    )


def has_two_answers(samples):
    # type: (Sequence[SampleRow]) -> bool
    """Return whether the other treatment of outliers changes a ratio that the findings give."""
    against, across = _families(samples, leading_key(samples))
    return any(case.ratio.has_two_answers() for each in against + across for case in each.cases)


def conclusion(samples, trends):
    # type: (Sequence[SampleRow], Sequence[TrendRow]) -> list[str]
    """Return the sentences on what differs, any trend, what is left open, and what it rests on."""
    key, measured = leading_key(samples), [sample for sample in samples if sample.compared]
    column = column_of(samples, key)
    if len(measured) < 2 or column is None:
        return [_of_one_sample(measured[0], key) if measured else "No scan has a result."]
    trends = [trend for trend in trends if key in trend.courses and key not in trend.obstacles]
    against, across = _families(measured, key)
    # The trend of a series says more than its ratios to its own first sample, which the table has.
    in_trends = {sample.group for trend in trends for sample in trend.samples}
    if across:
        against = [f for f in against if not {c.name for c in f.cases} | {f.reference} <= in_trends]
    sentences, subject = [], "t" + subject_of(samples, key)[1:]
    for families in across, against:
        for family in families:
            clauses = _clauses(family, column)
            if clauses:
                words = family.reference, _at_one_level(measured) if families is across else ""
                sentences.append("Compared with %s%s, %s is %s." % (words + (subject, clauses)))
                subject = "it"
        sentences.append(_after_holm([case for family in families for case in family.cases]))
    cases = [case for family in across + against for case in family.cases]
    sentences += [text for family in across + against for text in _left_open(family, column)]
    sentences.append(_other_answers(cases, measured))
    sentences += [_of_trend(trend, key) for trend in trends]
    if key != "sigma":
        sentences.append(_of_whole(measured))
    return list(filter(None, sentences + [_basis(measured, cases), _what_would_decide(cases)]))


def _at_one_level(samples):
    # type: (Sequence[SampleRow]) -> str
    """Return the words that say which samples of two series were compared."""
    has_numbers = all(sample.position is not None for sample in samples if sample.across)
    return " at the same number" if has_numbers else " under the same condition"
