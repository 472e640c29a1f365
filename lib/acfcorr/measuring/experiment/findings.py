"""Compare the measured samples: every pair of them, and their trend against their numbers."""

from __future__ import division, unicode_literals

from collections import OrderedDict

from ...core.samples.comparison import ratio_of
from ...core.samples.copies import same_scans
from ...core.samples.ratio import OWN_RATIO, not_comparable
from ...core.samples.summary import ScanValue, Summary, usual_scatter
from ...core.samples.trend import FEWEST_SAMPLES, power_law
from ...report.series import COMPARED, TrendRow
from ..paths import short_names
from ..places import main_heights
from .obstacles import Traits, obstacle, own_obstacle, unlike_signals, unlike_sizes

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ...core.options import Options
    from ...core.samples.ratio import Ratio
    from ...report.measurement import Measurement
    from .samples import Samples
    from .survey import Source, Survey

# With more samples than this, each is compared only with the reference. The pairs would take long,
# and nobody could read them.
MOST_PAIRED = 60
_ONE_SCAN = (
    "With one scan of a sample, other places on it are assumed to differ as much as is usual."
)


def shared_scans(samples, sources, surveys):
    # type: (Samples, Sequence[Source], Sequence[Survey]) -> dict[str, dict[str, tuple[str, str]]]
    """For each sample, return those that hold one of its scans too, with the two files."""
    files = short_names([source.file for source in sources])
    scans = [
        (name, file, glance.fingerprint)
        for name, file, survey in zip(samples.of_files, files, surveys)
        for glance in survey.channels
        if name and glance.fingerprint
    ]
    found = {}  # type: dict[str, dict[str, tuple[str, str]]]
    for first, second in same_scans([fingerprint for _, _, fingerprint in scans]):
        for own, other in (scans[first], scans[second]), (scans[second], scans[first]):
            if own[0] != other[0]:
                found.setdefault(own[0], {}).setdefault(other[0], (own[1], other[1]))
    return found


def _scan_values(sample, key):
    # type: (Measurement, str) -> list[ScanValue]
    """Return the value of a quantity in each scan by which a sample is compared."""
    values = []
    for row in sample.compared:
        quantity, part = row.quantity(key), row.band if key.startswith("band_") else row.result
        if part and quantity and quantity.value and quantity.precision:
            # The scatter between the scans holds what an imprecise or uneven one adds.
            biases = [w for w in part.warnings if w.code not in ("imprecise", "uneven")]
            value = ScanValue(
                label=row.label,
                value=quantity.value,
                raw=quantity.raw,
                precision=quantity.precision,
                is_sound=not any(COMPARED[key] in warning.spoils for warning in biases),
                factors=row.factors.get(key, {}),
            )
            values.append(value)
    return values


def _summarise(samples):
    # type: (Sequence[Measurement]) -> None
    """Give each sample its `summaries`."""
    for sample in samples:
        sample.summaries = OrderedDict()
    for key, kind in COMPARED.items():
        values = [_scan_values(sample, key) for sample in samples]
        scatter = usual_scatter(values, kind)
        for sample, own in zip(samples, values):
            if own:
                sample.summaries[key] = Summary(own, kind, scatter)


def _ratios(sample, other, keys, traits, has_all_values):
    # type: (Measurement, Measurement, Sequence[str], dict[Measurement, Traits], bool) -> dict[str, Ratio]
    """Return two samples' ratios. With `has_all_values`, even one not comparable has a value."""
    ratios = OrderedDict()  # type: dict[str, Ratio]
    for key in keys:
        cause = obstacle(traits[sample], traits[other], key)
        if sample is other:
            ratios[key] = OWN_RATIO
        elif key not in sample.summaries or key not in other.summaries:
            ratios[key] = not_comparable(cause or "a sample has no such value")
        elif not cause:
            ratios[key] = ratio_of(sample.summaries[key], other.summaries[key])
        elif has_all_values and not unlike_signals(traits[sample], traits[other]):
            found = ratio_of(sample.summaries[key], other.summaries[key])
            ratios[key] = not_comparable(cause).replace(value=found.value, interval=found.interval)
        else:
            ratios[key] = not_comparable(cause)
    return ratios


def _comparable(samples):
    # type: (Sequence[Measurement]) -> list[Measurement]
    """Return the samples that have heights in the main units, or else those with any result."""
    return main_heights(
        [
            (sample, sample.compared[0].holds_heights(), (sample.lateral_unit, sample.height_unit))
            for sample in samples
            if sample.compared
        ]
    )


def _compare_pairs(samples, reference, has_all_values):
    # type: (Sequence[Measurement], Measurement, bool) -> None
    """Give each sample its `ratios` to the reference, and its `pairs` with the earlier samples."""
    keys = [key for key in COMPARED if any(key in sample.summaries for sample in samples)]
    ordered = [reference] + [sample for sample in samples if sample is not reference]
    alike, traits = _comparable(samples), {sample: Traits(sample) for sample in samples}
    for index, sample in enumerate(ordered):
        others = ordered[: index if len(samples) <= MOST_PAIRED else min(index, 1)]
        sample.pairs = OrderedDict(
            (other.name_of_sample, _ratios(sample, other, keys, traits, has_all_values))
            for other in others
        )
        sample.reference = reference.group
        sample.ratios = sample.pairs.get(reference.name_of_sample) or _ratios(
            sample, sample, keys, traits, has_all_values
        )
        if sample in alike and reference in alike:
            sample.has_unlike_size = bool(unlike_sizes(traits[sample], traits[reference], "sigma"))
        if index and 1 in (len(sample.compared), len(reference.compared)):
            sample.add_note(_ONE_SCAN)
        if len(sample.compared) < len(sample.members):
            text = "Only scans of one size are compared: %s."
            sample.add_note(text % ", ".join(row.label for row in sample.compared))


def _trend(samples, series, options):
    # type: (Sequence[Measurement], str, Options) -> TrendRow
    """Return the row with the power laws of one series."""
    row = TrendRow(options, series)
    used = [
        sample
        for sample in _comparable(samples)
        if (sample.position or 0) > 0 and not own_obstacle(Traits(sample), "sigma")
    ]
    if len({sample.position for sample in used}) < FEWEST_SAMPLES:
        row.error = (
            "a trend needs %d samples with different positive numbers, as in 10nm, 20nm and 50nm. "
            "Only one number in the names may vary" % FEWEST_SAMPLES
        )
        return row
    row.members, row.laws, row.obstacles = used, OrderedDict(), {}
    traits = [Traits(sample) for sample in used]
    for key in (key for key in COMPARED if all(key in sample.summaries for sample in used)):
        law = power_law([s.position or 0.0 for s in used], [s.summaries[key] for s in used])
        causes = [obstacle(a, b, key) for index, a in enumerate(traits) for b in traits[:index]]
        if any(causes):
            law, row.obstacles[key] = (
                law.replace(trusted=False),
                next(cause for cause in causes if cause),
            )
        row.laws[key] = law
    left_out = [sample.name_of_sample for sample in samples if sample not in used]
    if left_out:
        text = "The fit leaves out the samples that lack a positive number or a roughness: %s."
        row.add_note(text % ", ".join(left_out))
    return row


def compare_samples(pools, samples, options):
    # type: (Sequence[Measurement], Samples, Options) -> list[TrendRow]
    """Fill in the comparisons on the pooled row of each sample. Return a row for each trend."""
    for pool in pools:
        pool.position, pool.position_unit = samples.positions.get(pool.name_of_sample), samples.unit
        pool.series = samples.series.get(pool.name_of_sample, "")
    _summarise(pools)
    comparable = _comparable(pools)
    wanted = [pool for pool in pools if pool.group == samples.reference]
    if comparable:
        preferred = [pool for pool in comparable if pool.group == samples.likely_reference]
        compared = [pool for pool in pools if pool.compared or pool in wanted]
        # Programs count on a number from `measure --group`.
        _compare_pairs(compared, (wanted + preferred + comparable)[0], not samples.is_tidied)
    if samples.trend is False:
        return []
    series = OrderedDict()  # type: dict[str, list[Measurement]]
    for pool in pools:
        series.setdefault(pool.series, []).append(pool)
    trends = [_trend(members, name, options) for name, members in series.items()]
    return [row for row in trends if row.laws] or trends[: int(bool(samples.trend))]
