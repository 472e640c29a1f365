# coding: utf-8
"""The findings of an experiment in a few sentences, which can be pasted into a paper."""

from __future__ import division, unicode_literals

from collections import Counter, OrderedDict

from ..common.text import counted, listed
from ..experiment.ratios import DECIDED, DEPENDS, HIGHER, LOWER, NO_DIFFERENCE, NOT_COMPARABLE
from .measurement import wavelengths_of
from .samples import column_of, dependence, pairs_in, ruled_out
from .values import rounded, with_interval

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..experiment.ratios import Ratio
    from ..experiment.records import SampleRow, TrendRow
    from ..experiment.trend import PowerLaw

    # The name of a sample, and its ratio to the reference.
    Case = tuple[str, Ratio]

# More samples than this are counted in a sentence, and not named.
_MOST_NAMED = 3
# A part that raises sigma by this factor makes half of the variance.
_MOST_OF_VARIANCE = 2**0.5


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


def _times(ratio, names_interval):
    # type: (Ratio, bool) -> str
    """Write a ratio as in "1.6 times, 1.3 to 2.0"."""
    text = with_interval(ratio.value or 0.0, ratio.interval, "times", neutral=1.0)
    return text.replace(" (", ", 95 % interval " if names_interval else ", ").rstrip(")")


def _named_or_counted(names):
    # type: (Sequence[str]) -> str
    return listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "sample")


def _names(cases):
    # type: (Sequence[Case]) -> str
    return _named_or_counted([name for name, _ in cases])


def _differing(finding, cases, is_first):
    # type: (str, Sequence[Case], bool) -> str
    """Return the words for the samples that are higher, or for those that are lower.

    The first range in the sentence says what it is.
    """
    ordered = sorted(cases, key=lambda case: case[1].value or 0.0)
    shown = cases if len(cases) <= _MOST_NAMED else [ordered[0], ordered[-1]]
    texts = [
        "%s (%s)" % (name, _times(ratio, is_first and not index))
        for index, (name, ratio) in enumerate(shown)
    ]
    if shown is cases:
        return "%s in %s" % (finding, listed(texts))
    return "%s in %s, from %s to %s" % (finding, _names(cases), texts[0], texts[1])


def _against_reference(samples, key, cases):
    # type: (Sequence[SampleRow], str, dict[str | None, list[Case]]) -> str
    """Return the sentence on what differs from the reference, and by how much."""
    differing = [finding for finding in (HIGHER, LOWER) if finding in cases]
    parts = [_differing(finding, cases[finding], finding == differing[0]) for finding in differing]
    if NO_DIFFERENCE in cases:
        widest = max((ratio for _, ratio in cases[NO_DIFFERENCE]), key=_width)
        parts.append(
            "not clearly different in %s (%s)" % (_names(cases[NO_DIFFERENCE]), ruled_out(widest))
        )
    reference = next(sample.reference for sample in samples if sample.reference)
    subject = "t" + subject_of(samples, key)[1:]
    joined = "; and ".join(filter(None, ["; ".join(parts[:-1])] + parts[-1:]))
    return "Compared with %s, %s is %s." % (reference, subject, joined) if parts else ""


def _width(ratio):
    # type: (Ratio) -> float
    low, high = ratio.interval or (1.0, 1.0)
    return max(high, 1 / low)


def _left_open(samples, key, cases):
    # type: (Sequence[SampleRow], str, dict[str | None, list[Case]]) -> list[str]
    """Return the sentences on the samples whose comparison with the reference is not decided."""
    sentences, reference = [], next(sample.reference for sample in samples if sample.reference)
    if DEPENDS in cases:
        causes = Counter(cause for _, ratio in cases[DEPENDS] for cause in ratio.depends_on)
        common = sorted(causes, key=lambda cause: (-causes[cause], cause))
        names = _names(cases[DEPENDS]), "" if cases[DEPENDS][1:] else "s", reference
        sentences.append(
            "Whether %s differ%s from %s depends on " % names + dependence(common) + "."
        )
    if NOT_COMPARABLE in cases:
        causes_text = [ratio.cause for _, ratio in cases[NOT_COMPARABLE]]
        example = "" if len(set(causes_text)) == 1 else "for example "
        names = _names(cases[NOT_COMPARABLE]), reference, example + "because " + causes_text[0]
        sentences.append("%s cannot be compared with %s, %s." % names)
    return sentences


def unlike_particles(samples, key):
    # type: (Sequence[SampleRow], str) -> str
    """Return a sentence if particles make most of sigma in some scans, and are left out of others.

    Common particles are always kept, and rare ones are outliers. That is right for a dusty control.
    But in a series of coverages it enlarges the ratios, and only the user knows which case it is.
    """
    kept, left_out = [], OrderedDict()  # type: list[str], dict[str, float]
    for sample in (sample for sample in samples if key in sample.summaries):
        parts = [row.band if key.startswith("band_") else row.result for row in sample.compared]
        if any(part and part.dominated_by == "features" for part in parts):
            kept.append(sample.name_of_sample)
        factor = sample.summaries[key].outlier_factor()
        if factor > _MOST_OF_VARIANCE:
            left_out[sample.name_of_sample] = factor
    if not (kept and left_out):
        return ""
    return (
        "Common particles or pores count as the surface in %s, but rarer ones were left out of %s "
        "as dust; with them, σ would be %s%s times as high there."
    ) % (
        _named_or_counted(kept),
        _named_or_counted(list(left_out)),
        "up to " if len(left_out) > 1 else "",
        rounded(max(left_out.values()), None),
    )


def _of_single_scans(samples):
    # type: (Sequence[SampleRow]) -> str
    """Return the sentence on the intervals' basis if most samples lack repeats, or else ""."""
    count = sum(len(sample.compared) == 1 for sample in samples)
    if 2 * count <= len(samples):
        return ""
    return "%s only one scan, so the intervals assume how much the places on a sample differ." % (
        "Each sample has" if count == len(samples) else "Most samples have"
    )


def _course(law, variable):
    # type: (PowerLaw, str) -> str
    """Return the words for how a quantity changes with a variable."""
    exponent = with_interval(law.exponent, law.interval)
    if not law.fits:
        return "follows no power law of %s" % variable
    if not law.is_clear():
        return "shows no clear trend with %s (a power law has the exponent %s)" % (
            variable,
            exponent.replace(" (", ", ").rstrip(")"),
        )
    verb = "grows" if law.exponent > 0 else "falls"
    doubt = "" if law.trusted else ", though warnings put some samples' values in doubt"
    return "%s as a power of %s, with the exponent %s%s" % (verb, variable, exponent, doubt)


def _in_a_sentence(axis):
    # type: (str) -> str
    """Return the heading of the samples' numbers as words, such as "the thickness"."""
    name = axis.split(" (")[0]
    if name in ("", "Number"):
        return "the sample's number"
    first = name.split()[0]
    is_plain_word = len(first) > 3 and first.isalpha() and first[1:].islower()
    return "the " + name[0].lower() + name[1:] if is_plain_word else name


def _of_trends(trends, key, axis):
    # type: (Sequence[TrendRow], str, str) -> list[str]
    """Return the sentence on the power laws of all series, if there are any."""
    fitted = [trend for trend in trends if key in trend.laws and key not in trend.obstacles]
    variable = _in_a_sentence(axis)
    name = "the band's σ" if key.startswith("band_") else "σ"
    if not any(trend.series for trend in fitted):
        spans = [
            (t.members[0].group, t.members[-1].group, name, _course(t.laws[key], variable))
            for t in fitted
        ]
        return ["From %s to %s, %s %s." % span for span in spans]
    courses = OrderedDict()  # type: dict[str, list[str]]
    for trend in fitted:
        law = trend.laws[key]
        course = (
            _course(law, variable)
            if law.is_clear() or not law.fits
            else "shows no clear trend with " + variable
        )
        series = "series " + trend.series if trend.series else "the other samples"
        courses.setdefault(course, []).append(series)
    parts = ["in %s, %s %s" % (listed(names), name, course) for course, names in courses.items()]
    return ["I" + "; ".join(parts)[1:] + "."]


def _of_one_sample(sample, key):
    # type: (SampleRow, str) -> str
    column = column_of([sample], key)
    if column is None:
        return "No scan has a result."
    value = "%s %s" % (column.mean(sample), column.unit)
    scans = counted(len(sample.compared), "scan")
    return "%s of %s is %s (%s). There is no other sample to compare it with." % (
        subject_of([sample], key),
        sample.group,
        value.strip(),
        scans,
    )


def conclusion(samples, trends, axis):
    # type: (Sequence[SampleRow], Sequence[TrendRow], str) -> list[str]
    """Return the sentences on what differs from the reference, any trend, and what is left open."""
    key, measured = leading_key(samples), [sample for sample in samples if sample.compared]
    if len(measured) < 2:
        return [_of_one_sample(measured[0], key) if measured else "No scan has a result."]
    cases = {}  # type: dict[str | None, list[Case]]
    for sample in (sample for sample in measured if key in sample.ratios):
        cases.setdefault(sample.ratios[key].finding, []).append(
            (sample.name_of_sample, sample.ratios[key])
        )
    sentences = [_against_reference(samples, key, cases)] + _of_trends(trends, key, axis)
    sentences += _left_open(samples, key, cases) + [unlike_particles(measured, key)]
    if any(finding in cases for finding in DECIDED):
        sentences.append(_of_single_scans(measured))
    return list(filter(None, sentences))


def count_of_pairs(samples, key):
    # type: (Sequence[SampleRow], str) -> str
    """Return a sentence or two on how many pairs were compared in a quantity, or ""."""
    findings = Counter(ratio.finding for _, _, ratio in pairs_in(samples, key))
    total = sum(findings.values())
    if total < 2:
        return "One pair of samples was compared." if total else ""
    kinds = [
        (findings[HIGHER] + findings[LOWER], "a difference"),
        (findings[NO_DIFFERENCE], "no clear difference"),
        (findings[DEPENDS], "a finding that depends on a choice"),
        (findings[NOT_COMPARABLE], "no comparable values"),
    ]
    parts = ["%d with %s" % kind for kind in kinds if kind[0]]
    chance = " Of 20 pairs that are really equal, about one shows a difference by chance."
    is_decided = any(findings[finding] for finding in DECIDED)
    return "%d pairs of samples were compared: %s." % (total, listed(parts)) + (
        chance if is_decided else ""
    )
