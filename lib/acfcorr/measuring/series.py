"""A series of samples: each pooled in the same way, compared with a reference, and their trend."""

from __future__ import unicode_literals

from collections import OrderedDict

from ..core.samples.comparison import own_ratio, ratio_of
from ..core.samples.trend import FEWEST_SAMPLES, power_law
from ..core.warning import JUDGED
from ..report.series import TrendRow
from .measure import measure
from .pooling import distinct, pool
from .samples import positions_of

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.options import Options
    from ..report.measurement import Measurement
    from .measure import Measured
    from .samples import Samples

    Chosen = dict[str, Any]
    # Calls a function with each of some tuples of arguments, under a title, and keeps their keys.
    Each = Callable[[Callable[..., Any], dict[Any, tuple[Any, ...]], str], dict[Any, Any]]


def _comparable(rows):
    # type: (Sequence[Measurement]) -> list[Measurement]
    """The rows with a result, and only those of heights if there are any."""
    return [row for row in rows if row.holds_heights()] or [row for row in rows if row.result]


def _common_degree(rows, options):
    # type: (Sequence[Measurement], Options) -> Chosen
    """Choose the lowest degree that leaves no background in any sample, if it is left to "auto"."""
    return {"degree": max(row.roughness.degree for row in rows)} if options.degree == "auto" else {}


def _common_method(rows, options):
    # type: (Sequence[Measurement], Options) -> Chosen
    """Choose one method for all samples. It uses a model only if the same one holds for all."""
    models = {row.roughness.model for row in rows}
    model = models.pop() if len(models) == 1 else None
    if options.method == "auto":
        return {"choice": "weighted", "model": model} if model else {"choice": "inversion"}
    if options.method != "inversion" and options.model == "auto":
        return {"model": model or "power"}
    return {}


def _chose_otherwise(row, chosen):
    # type: (Measurement, Chosen) -> bool
    """Return whether a row's automatic choices differ from those that were made for all rows."""
    fields = {"degree": "degree", "model": "model", "choice": "method"}
    return bool(row.result) and any(
        getattr(row.result, fields[name]) != chosen[name] for name in fields if name in chosen
    )


def _pooled(scans, options, each, lengths):
    # type: (dict[str, list[Measured]], Options, Each, dict[str, Chosen]) -> tuple[dict[str, Measurement], Chosen]
    """A row for each sample, and what was chosen for all of them."""
    chosen = {}  # type: Chosen

    def of_samples(names):
        # type: (Sequence[str]) -> dict[str, Measurement]
        tasks = {name: (scans[name], options, False, chosen, lengths) for name in names}
        return {name: some[0] for name, some in each(pool, tasks, "Pooling").items()}

    rows = of_samples(list(scans))
    for common in (_common_degree, _common_method):
        results = _comparable(list(rows.values()))
        chosen.update(common(results, options) if results else {})
        rows.update(of_samples([name for name in scans if _chose_otherwise(rows[name], chosen)]))
    return rows, chosen


def _units(row):
    # type: (Measurement) -> tuple[str, str]
    return row.lateral_unit, row.height_unit


def _obstacle(row, reference):
    # type: (Measurement, Measurement) -> str
    """Return why a sample cannot be compared with the reference, or "" if it can."""
    if not reference.result:
        return "the reference has no result"
    if row.holds_heights() != reference.holds_heights():
        return "heights cannot be compared with another signal"
    return "" if _units(row) == _units(reference) else "the reference has other units"


def _compare(row, reference):
    # type: (Measurement, Measurement) -> None
    row.reference = reference.group
    if _obstacle(row, reference):
        row.add_note("No ratios: %s." % _obstacle(row, reference))
        return
    row.ratios = OrderedDict()
    for own in (quantity for quantity in row.quantities if quantity.precision):
        other = reference.quantity(own.key)
        if other:
            row.ratios[own.key] = own_ratio(own) if row is reference else ratio_of(own, other)
    if row is not reference and 1 in (row.roughness.n_scans, reference.roughness.n_scans):
        note = (
            "With one scan of a sample, the ratios' intervals know nothing of other places on it."
        )
        row.add_note(note)


def _trend(rows, options):
    # type: (Sequence[Measurement], Options) -> TrendRow
    measured, row = _comparable(rows), TrendRow(options)
    used = [each for each in measured if (each.position or 0) > 0]
    if len({each.position for each in used}) < FEWEST_SAMPLES:
        row.error = (
            "a trend needs %d samples whose names hold different positive numbers, as in 10nm, "
            "20nm and 50nm. Only one number in the names may vary" % FEWEST_SAMPLES
        )
    elif len(set(map(_units, used))) > 1:
        row.error = "a trend needs samples whose lengths and heights are in the same units"
    else:
        positions = [each.position or 0.0 for each in used]
        by_key = [{q.key: q for q in each.roughness.quantities} for each in used]
        laws = ((key, power_law(positions, [own[key] for own in by_key])) for key in JUDGED)
        row.laws = OrderedDict(laws)
        row.members, left_out = used, [each.group or "" for each in rows if each not in used]
        text = "Left out, for want of a roughness or of a positive number in the name: %s."
        row.notes = [text % ", ".join(left_out)] if left_out else []
    return row


def series_of(files, samples, options, each, lengths):
    # type: (Sequence[Sequence[Measured]], Samples, Options, Each, dict[str, Chosen]) -> list[Measured]
    """The rows of some `files`, by sample. Each sample ends in its pooled row, and all in any
    trend. The rows come with their channels. `lengths` are as `pool` takes them."""
    scans = OrderedDict((name, []) for name in samples.names)  # type: dict[str, list[Measured]]
    unassigned = []  # type: list[Measured]
    for name, measured in zip(samples.of_files, files):
        scans.get(name, unassigned).extend(measured)
    pooled, chosen = _pooled(scans, options, each, lengths)
    tasks = {
        (name, i): (row.file, channel, row.options, None, dict(row.chosen, **chosen))
        for name in scans
        for i, (row, channel) in enumerate(scans[name])
        if _chose_otherwise(row, chosen)
    }
    for (name, i), row in each(measure, tasks, "Measuring alike").items():
        scans[name][i] = row, scans[name][i][1]

    comparable = _comparable(list(pooled.values()))
    sound = [name for name in scans if pooled[name] in comparable] or samples.names
    positions, word = positions_of(sound)
    rows = []  # type: list[Measured]
    for name in scans:
        own = pooled[name]
        own.members = [member for member, _ in distinct(scans[name])]
        own.position, own.position_unit = positions.get(name), word
        rows += scans[name] + [(own, None)]
        for row, _ in scans[name] + [(own, None)]:
            row.group = name
            if row.result and options.degree == "auto":
                row.result = row.result.replace(degree_note="the lowest that suits all samples")
    for row in pooled.values():
        if row.result:
            _compare(row, pooled[samples.reference or sound[0]])
    for row, _ in unassigned:
        row.group, row.notes = "", list(row.notes) + ["The name matches no sample."]
    trend = [_trend([pooled[name] for name in scans], options)] if samples.trend else []
    return rows + unassigned + [(row, None) for row in trend]
