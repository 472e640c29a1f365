"""The fourth step: compare every pair of samples, and fit their trend against their numbers."""

from __future__ import division, unicode_literals

from collections import OrderedDict

import numpy as np

from ..common.units import PIXELS, round_length
from ..core.warning import KINDS, NO_BIAS
from ..measuring.places import main_heights, real_units
from .other_choices import SHORTEST_RESOLVED
from .plan import STEPS_IN_SHORTEST_WAVE, are_alike
from .ratios import OWN_RATIO, ScanValue, Summary, not_comparable, ratio_of, usual_scatter
from .records import COMPARED, SampleRow, TrendRow
from .trend import FEWEST_SAMPLES, power_law

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.band.result import Band
    from ..core.options import Options
    from ..core.result import Roughness
    from ..measuring.rows import Measurement
    from .plan import Plan
    from .ratios import Ratio
    from .trend import PowerLaw

# In steps. With a shorter T, the waves that the pixels miss add over 4 % to the sigma of any band.
_SHORTEST_UNALIASED = 1.0

# With more samples than this, each is compared only with the reference. The pairs would take long,
# and nobody could read them.
MOST_PAIRED = 60
_ONE_SCAN = (
    "With one scan of a sample, other places on it are assumed to differ as much as is usual."
)


def _common_codes(results):
    # type: (Sequence[Roughness | Band]) -> set[str]
    """Return the codes of the warnings that at least half of some results have."""
    codes = [code for result in results for code in {w.code for w in result.warnings}]
    return {code for code in codes if 2 * codes.count(code) >= len(results)}


class Traits(object):
    """What decides whether a sample can be compared. It is read from the sample's compared scans.

    step, length  Those of its lines.
    shortest      The short limit of its band, or None.
    codes         The codes of the warnings that most of its scans have.
    pixels        Its median T in steps.

    The last two are by kind of value: "" for the whole, and "band_" if the sample has a band.
    """

    def __init__(self, sample, shared_scans):
        # type: (SampleRow, dict[str, tuple[str, str]]) -> None
        self.name, self.channel = sample.name_of_sample, sample.channel
        self.shared_scans = shared_scans
        self.codes, self.pixels = {}, {}  # type: dict[str, set[str]], dict[str, float]
        if not sample.compared:
            return
        first, bands = sample.compared[0], [row.band for row in sample.compared if row.band]
        self.is_height, self.units = first.holds_heights(), (first.lateral_unit, first.height_unit)
        self.step = first.roughness.dx
        self.length = first.roughness.n_samples * self.step
        self.shortest = bands[0].shortest if bands else None
        self._add("", [row.roughness for row in sample.compared])
        if bands:
            self._add("band_", bands)

    def _add(self, kind, results):
        # type: (str, Sequence[Roughness | Band]) -> None
        self.codes[kind] = _common_codes(results)
        self.pixels[kind] = float(np.median([result.T for result in results])) / self.step


def _kind(key):
    # type: (str) -> str
    return "band_" if key.startswith("band_") else ""


def own_obstacle(sample, key):
    # type: (Traits, str) -> str
    """Return why a sample has no roughness to compare in a quantity, or "" if it has."""
    if not sample.codes:
        return "%s has no result" % sample.name
    if _kind(key) not in sample.codes:
        return "the lines of %s cannot hold the band" % sample.name
    if "implausible_scale" in sample.codes[""]:
        return "the scale of %s is implausible, so a unit is probably wrong" % sample.name
    if key.endswith("T") and sample.units[0] == PIXELS:
        return "the scans of %s have no lateral scale (give their step)" % sample.name
    return ""


def unlike_signals(first, second):
    # type: (Traits, Traits) -> str
    """Return why the values of two samples are of different kinds, or "" if they are not."""
    if first.is_height != second.is_height:
        other = second if first.is_height else first
        return "the channel of %s, %s, is not a height" % (other.name, other.channel)
    if real_units(first.units) != real_units(second.units):
        bare = min(first, second, key=lambda sample: real_units(sample.units))
        return "the files of %s have no units (step and z_unit give them)" % bare.name
    return "" if first.units == second.units else "the two samples have other units"


def unlike_sizes(first, second, key):
    # type: (Traits, Traits, str) -> str
    """Return why the scans of two samples see different waves in a quantity, or else ""."""
    kind, unit = _kind(key), first.units[0]
    if not kind and not are_alike(first.length, second.length):
        text = "the scans have unlike sizes (%s and %s), so only a band can compare them"
        return text % tuple(round_length(n, unit) for n in sorted((first.length, second.length)))
    if are_alike(first.step, second.step):
        return ""
    fine, coarse = sorted((first, second), key=lambda sample: sample.step)
    start = "the steps differ (%s and %s), " % tuple(
        round_length(s.step, unit) for s in (fine, coarse)
    )
    # Detail that is finer than the pixels looks like noise, and is spread over all waves.
    if "noisy" in coarse.codes[kind] or coarse.pixels[""] < _SHORTEST_UNALIASED:
        return start + "and the longer one does not resolve the surface"
    is_limited = kind and (coarse.shortest or 0.0) * 1.001 >= STEPS_IN_SHORTEST_WAVE * coarse.step
    if "undersampled" in coarse.codes[kind] and not is_limited:
        return start + "so only a band with a short limit can compare them"
    return ""


def obstacle(first, second, key):
    # type: (Traits, Traits, str) -> str
    """Return why two samples cannot be compared in the quantity `key`, or "" if they can."""
    if second.name in first.shared_scans:
        return "%s and %s are the same scan" % first.shared_scans[second.name]
    cause = unlike_signals(first, second) if first.codes and second.codes else ""
    cause = cause or own_obstacle(first, key) or own_obstacle(second, key)
    cause = cause or unlike_sizes(first, second, key)
    # A band's short limit is the same for both, and sets their T more than the pixels do.
    if cause or not key.endswith("T") or (_kind(key) and first.shortest):
        return cause
    is_resolved = max(first.pixels[_kind(key)], second.pixels[_kind(key)]) >= SHORTEST_RESOLVED
    return "" if is_resolved else "the pixels are too large to resolve T in either sample"


def _scan_values(sample, key):
    # type: (SampleRow, str) -> list[ScanValue]
    """Return the value of a quantity in each scan by which a sample is compared."""
    values = []
    for row in sample.compared:
        quantity, part = row.quantity(key), row.band if key.startswith("band_") else row.result
        if part and quantity and quantity.value and quantity.precision:
            biases = [w for w in part.warnings if KINDS[w.code].bias != NO_BIAS]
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


def _summarised(samples):
    # type: (Sequence[SampleRow]) -> list[SampleRow]
    """Return the samples with their `summaries`."""
    found = [OrderedDict() for _ in samples]  # type: list[dict[str, Summary]]
    for key, kind in COMPARED.items():
        values = [_scan_values(sample, key) for sample in samples]
        scatter = usual_scatter(values, kind)
        for summaries, own in zip(found, values):
            if own:
                summaries[key] = Summary(own, kind, scatter)
    return [sample.replace(summaries=summaries) for sample, summaries in zip(samples, found)]


def _ratio(sample, other, key, traits, has_sheet):
    # type: (SampleRow, SampleRow, str, dict[str, Traits], bool) -> Ratio
    if sample is other:
        return OWN_RATIO
    both = traits[sample.name_of_sample], traits[other.name_of_sample]
    cause = obstacle(both[0], both[1], key)
    if key not in sample.summaries or key not in other.summaries:
        return not_comparable(cause or "a sample has no such value")
    if cause and (has_sheet or unlike_signals(*both)):
        return not_comparable(cause)
    found = ratio_of(sample.summaries[key], other.summaries[key])
    if not cause:
        return found
    # Programs count on a number from `measure --group`.
    return not_comparable(cause).replace(value=found.value, interval=found.interval)


def _comparable(samples):
    # type: (Sequence[SampleRow]) -> list[SampleRow]
    """Return the samples that have heights in the main units, or else those with any result."""
    return main_heights(
        [
            (sample, sample.compared[0].holds_heights(), (sample.lateral_unit, sample.height_unit))
            for sample in samples
            if sample.compared
        ]
    )


def _with_ratios(samples, plan, traits):
    # type: (Sequence[SampleRow], Plan, dict[str, Traits]) -> list[SampleRow]
    """Return the samples with their `ratios` to the reference, and their `pairs`."""
    design, alike = plan.design, _comparable(samples)
    if not alike:
        return list(samples)
    named = [sample for sample in samples if sample.group == design.reference]
    reference = (named + [s for s in alike if s.group == design.likely_reference] + alike)[0]
    ordered = [reference] + [s for s in samples if s.compared and s is not reference]
    keys = [key for key in COMPARED if any(key in sample.summaries for sample in ordered)]

    def ratios(sample, other):
        # type: (SampleRow, SampleRow) -> dict[str, Ratio]
        return OrderedDict((k, _ratio(sample, other, k, traits, design.has_sheet)) for k in keys)

    compared = {}
    for index, sample in enumerate(ordered):
        others = ordered[: index if len(ordered) <= MOST_PAIRED else min(index, 1)]
        pairs = OrderedDict((other.name_of_sample, ratios(sample, other)) for other in others)
        both, notes = (traits[sample.name_of_sample], traits[reference.name_of_sample]), []
        if index and 1 in (len(sample.compared), len(reference.compared)):
            notes.append(_ONE_SCAN)
        if len(sample.compared) < len(sample.members):
            labels = ", ".join(row.label for row in sample.compared)
            notes.append("Only scans of one size are compared: %s." % labels)
        are_comparable = sample in alike and reference in alike
        compared[sample] = sample.with_notes(*notes).replace(
            reference=reference.group,
            pairs=pairs,
            ratios=pairs.get(reference.name_of_sample) or ratios(sample, sample),
            has_unlike_size=are_comparable and bool(unlike_sizes(both[0], both[1], "sigma")),
        )
    return [compared.get(sample, sample) for sample in samples]


def _trend(samples, series, options, traits):
    # type: (Sequence[SampleRow], str, Options, dict[str, Traits]) -> TrendRow
    """Return the row with the power laws of one series."""
    row = TrendRow(file="(trend)", options=options, group="", series=series)
    used = [
        sample
        for sample in _comparable(samples)
        if (sample.position or 0) > 0 and not own_obstacle(traits[sample.name_of_sample], "sigma")
    ]
    if len({sample.position for sample in used}) < FEWEST_SAMPLES:
        return row.replace(
            error="a trend needs %d samples with different positive numbers, as in 10nm, 20nm and "
            "50nm. Only one number in the names may vary" % FEWEST_SAMPLES
        )
    laws, obstacles = OrderedDict(), {}  # type: dict[str, PowerLaw], dict[str, str]
    own = [traits[sample.name_of_sample] for sample in used]
    for key in (key for key in COMPARED if all(key in sample.summaries for sample in used)):
        laws[key] = power_law([s.position or 0.0 for s in used], [s.summaries[key] for s in used])
        causes = (obstacle(a, b, key) for index, a in enumerate(own) for b in own[:index])
        cause = next((cause for cause in causes if cause), "")
        if cause:
            laws[key], obstacles[key] = laws[key].replace(trusted=False), cause
    row = row.replace(members=used, laws=laws, obstacles=obstacles)
    left_out = [sample.name_of_sample for sample in samples if sample not in used]
    text = "The fit leaves out the samples that lack a positive number or a roughness: %s."
    return row.with_notes(text % ", ".join(left_out)) if left_out else row


def compare(plan, rows):
    # type: (Plan, Sequence[Measurement]) -> list[Measurement]
    """Return the rows of a run with each sample's comparisons, and then a row for each trend."""
    design, pools = plan.design, [row for row in rows if isinstance(row, SampleRow)]
    shared = {sample.name: sample.shared_scans for sample in plan.samples}
    traits = {pool.name_of_sample: Traits(pool, shared[pool.name_of_sample]) for pool in pools}
    numbered = [
        pool.replace(
            position=design.positions.get(pool.name_of_sample),
            position_unit=design.unit,
            series=design.series.get(pool.name_of_sample, ""),
        )
        for pool in pools
    ]
    samples = _with_ratios(_summarised(numbered), plan, traits)
    series = OrderedDict()  # type: dict[str, list[SampleRow]]
    for sample in samples if design.trend is not False else ():
        series.setdefault(sample.series, []).append(sample)
    trends = [_trend(own, name, plan.procedure.asked, traits) for name, own in series.items()]
    wanted = [row for row in trends if row.laws] or (trends[:1] if design.trend else [])
    compared = dict(zip(pools, samples))  # type: dict[Measurement, Measurement]
    return [compared.get(row, row) for row in rows] + list(wanted)
