"""The fourth step: compare every pair of samples, and find their trend against their numbers."""

from __future__ import division, unicode_literals

from collections import Counter, OrderedDict

from ..measuring.places import main_heights
from .design import likely_control
from .means import Summary, usual_scatter
from .obstacles import Traits, obstacle, own_obstacle, unlike_signals, unlike_sizes
from .ratios import OWN_RATIO, not_comparable, ratio_of, with_holm
from .records import COMPARED, SampleRow, TrendRow
from .trend import FEWEST_SAMPLES, course_of, power_law

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..measuring.rows import Measurement
    from .design import Design
    from .means import ScanValue
    from .plan import Plan
    from .ratios import Ratio

    # The ratios of two samples, by the quantity's key.
    Ratios = dict[str, Ratio]

# With more samples than this, each is compared only with the reference. The pairs would take long,
# and nobody could read them.
MOST_PAIRED = 60
_ONE_SCAN = (
    "With one scan of a sample, other places on it are assumed to differ as much as is usual."
)


def _scan_values(sample, key):
    # type: (SampleRow, str) -> list[ScanValue]
    """Return the value of a quantity in each scan by which a sample is compared."""
    return [
        row.values[key].replace(label=row.label, specimen=row.specimen or "")
        for row in sample.compared
        if key in row.values
    ]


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
    why = obstacle(both[0], both[1], key)
    if key not in sample.summaries or key not in other.summaries:
        return not_comparable(*(why or ("a sample has no such value", "see its scans' notes")))
    if why and (has_sheet or unlike_signals(*both)):
        return not_comparable(*why)
    found = ratio_of(sample.summaries[key], other.summaries[key])
    if not why:
        return found
    # Programs count on a number from `measure --group`.
    return not_comparable(*why).replace(value=found.value, interval=found.interval)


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


def _references(samples, design):
    # type: (Sequence[SampleRow], Design) -> dict[SampleRow, SampleRow]
    """Return the reference of each sample. They are in the order in which pairs are formed.

    With two factors, each series has its own, unless the user has named one or a control stands
    outside the series.
    """
    alike = _comparable(samples)
    named = [sample for sample in samples if sample.group == design.reference]
    common = (named + [s for s in alike if s.group == design.likely_reference] + alike)[0]
    sizes = Counter(sample.series for sample in alike)
    has_own = not named and common.series and sum(size > 1 for size in sizes.values()) > 1
    found = OrderedDict([(common, common)])
    for sample in (sample for sample in samples if sample.compared):
        series = [s for s in alike if s.series == sample.series]
        control = likely_control([s.name_of_sample for s in series])
        own = [s for s in series if s.group == control] + series
        reference = own[0] if has_own and len(series) > 1 else common
        found.setdefault(reference, reference)
        found.setdefault(sample, reference)
    return found


def _counterparts(samples, design):
    # type: (Sequence[SampleRow], Design) -> dict[SampleRow, SampleRow]
    """For each sample, return the first one that has its number or its name in another series."""
    first, found = {}, {}  # type: dict[object, SampleRow], dict[SampleRow, SampleRow]
    order = [sample.series for sample in samples]
    for sample in sorted((s for s in samples if s.series), key=lambda s: order.index(s.series)):
        level = design.levels[sample.name_of_sample] if sample.position is None else sample.position
        if first.setdefault(level, sample).series != sample.series:
            found[sample] = first[level]
    return found


def _with_holm(family):
    # type: (dict[SampleRow, Ratios]) -> dict[SampleRow, Ratios]
    """Return some comparisons with their p values corrected, in each quantity on its own."""
    samples = list(family)
    found = {sample: OrderedDict() for sample in samples}  # type: dict[SampleRow, Ratios]
    for key in family[samples[0]] if samples else ():
        for sample, ratio in zip(samples, with_holm([family[s][key] for s in samples])):
            found[sample][key] = ratio
    return found


def _notes(sample, reference, ratios):
    # type: (SampleRow, SampleRow, Ratios) -> list[str]
    notes = []
    if sample is not reference and 1 in (len(sample.compared), len(reference.compared)):
        notes.append(_ONE_SCAN)
    if len(sample.compared) < len(sample.members):
        labels = ", ".join(row.label for row in sample.compared)
        notes.append("Only scans of one size are compared: %s." % labels)
    if any(ratio.paired for ratio in ratios.values()):
        own, other = ({row.specimen or "" for row in s.compared} for s in (sample, reference))
        if own != other:
            text = "The ratio leaves out the specimens that only one of the two samples has: %s."
            notes.append(text % ", ".join(sorted(own ^ other)))
    return notes


def _with_ratios(samples, design, traits):
    # type: (Sequence[SampleRow], Design, dict[str, Traits]) -> list[SampleRow]
    """Return the samples with their ratios to the reference, across the series, and in pairs."""
    alike = _comparable(samples)
    if not alike:
        return list(samples)
    references = _references(samples, design)
    ordered = list(references)
    keys = [key for key in COMPARED if any(key in sample.summaries for sample in ordered)]

    def ratios(sample, other):
        # type: (SampleRow, SampleRow) -> Ratios
        return OrderedDict((k, _ratio(sample, other, k, traits, design.has_sheet)) for k in keys)

    counterparts = _counterparts([sample for sample in ordered if sample in alike], design)
    against = _with_holm({sample: ratios(sample, references[sample]) for sample in ordered})
    across = _with_holm({sample: ratios(sample, other) for sample, other in counterparts.items()})
    compared = {}
    for index, sample in enumerate(ordered):
        reference, counterpart = references[sample], counterparts.get(sample)
        known = {counterpart: across.get(sample), reference: against[sample]}
        others = [s for s in ordered[:index] if len(ordered) <= MOST_PAIRED or s in known]
        both = traits[sample.name_of_sample], traits[reference.name_of_sample]
        are_comparable = sample in alike and reference in alike
        compared[sample] = sample.with_notes(*_notes(sample, reference, against[sample])).replace(
            reference=reference.group,
            ratios=against[sample],
            counterpart=counterpart.group if counterpart else None,
            across=across.get(sample, {}),
            pairs=OrderedDict(
                (s.name_of_sample, known.get(s) or ratios(sample, s)) for s in others
            ),
            has_unlike_size=are_comparable and bool(unlike_sizes(both[0], both[1], "sigma")),
        )
    return [compared.get(sample, sample) for sample in samples]


def _trend(samples, series, plan, traits):
    # type: (Sequence[SampleRow], str, Plan, dict[str, Traits]) -> TrendRow
    """Return the row with the courses and the power laws of one series."""
    numbered = [
        sample
        for sample in _comparable(samples)
        if sample.position is not None and not own_obstacle(traits[sample.name_of_sample], "sigma")
    ]
    numbered.sort(key=lambda sample: sample.position or 0.0)
    numbers = [sample.position or 0.0 for sample in numbered]
    positive = [sample for sample, number in zip(numbered, numbers) if number > 0]
    has_law = len({sample.position for sample in positive}) >= FEWEST_SAMPLES
    row = TrendRow(
        file="(trend)",
        options=plan.procedure.asked,
        group="",
        series=series,
        asks_law=bool(plan.design.trend),
    )
    if len(set(numbers)) < FEWEST_SAMPLES or (row.asks_law and not has_law):
        return row.replace(
            error="a trend needs %d samples with different positive numbers, as in 10nm, 20nm and "
            "50nm. Only one number in the names may vary" % FEWEST_SAMPLES
        )
    courses, laws, obstacles = OrderedDict(), OrderedDict(), {}
    own = [traits[sample.name_of_sample] for sample in numbered]
    for key in (key for key in COMPARED if all(key in sample.summaries for sample in numbered)):
        causes = (obstacle(a, b, key) for index, a in enumerate(own) for b in own[:index])
        why, values = next(iter(filter(None, causes)), None), [s.summaries[key] for s in numbered]
        if why:
            obstacles[key] = why.cause
        has_two = any(ratio_of(each, values[0]).has_two_answers() for each in values[1:])
        courses[key] = course_of(numbers, values, has_two)
        if has_law:
            law = power_law(numbers[-len(positive) :], values[-len(positive) :])
            laws[key] = law.replace(trusted=law.trusted and not why)
    row = row.replace(
        samples=numbered, members=positive, courses=courses, laws=laws, obstacles=obstacles
    )
    used = positive if row.asks_law else numbered
    left_out = [sample.name_of_sample for sample in samples if sample not in used]
    text = "The %s leaves out the samples that lack a %snumber or a roughness: %s."
    words = ("fit", "positive ") if row.asks_law else ("trend", "")
    return row.with_notes(text % (words + (", ".join(left_out),))) if left_out else row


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
    samples = _with_ratios(_summarised(numbered), design, traits)
    series = OrderedDict()  # type: dict[str, list[SampleRow]]
    for sample in samples if design.trend is not False else ():
        series.setdefault(sample.series, []).append(sample)
    trends = [_trend(own, name, plan, traits) for name, own in series.items()]
    wanted = [row for row in trends if row.courses] or (trends[:1] if design.trend else [])
    compared = dict(zip(pools, samples))  # type: dict[Measurement, Measurement]
    return [compared.get(row, row) for row in rows] + list(wanted)
