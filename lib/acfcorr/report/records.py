"""Measurements as JSON objects, CSV tables and Gwyddion metadata."""

from __future__ import unicode_literals

from collections import OrderedDict

from .. import __version__
from ..common.text import csv_bytes
from ..core.areal.result import Areal
from ..core.band.result import Band
from ..core.options import OPTIONS
from ..core.result import ADVISED, Repeatable, Ripple, Roughness
from ..core.shape.result import Shape
from ..core.spectrum.result import Spectrum
from ..experiment.records import COMPARED, SampleRow, ScanRow, TrendRow
from ..experiment.scan_values import PLAIN
from ..experiment.trend import UNCLEAR
from .measurement import (
    all_details,
    cautions_of,
    doubtful_of,
    name_of,
    next_step_of,
    value_table,
    verdict_of,
    warnings_of,
)
from .picture import central_part
from .samples import comparison_text, shape_notes, spread_of, trend_findings

MYPY = False
if MYPY:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

    from ..core.hints import Array
    from ..core.quantity import Result
    from ..experiment.ratios import Ratio
    from ..measuring.rows import Measurement

# The CSV columns that keep their places for ever. Those of later quantities follow them.
_FIXED_COLUMNS = (
    "file channel channel_number sigma sigma_low sigma_high raw_sigma height_unit T T_low "
    "T_high raw_T lateral_unit alpha warnings error degree method model exponent direction "
    "masking threshold cutoff dx n_samples n_rows n_scans requested_degree requested_method "
    "requested_model warning_messages notes version noise outliers outlier_share "
    "sigma_without_outliers T_without_outliers settled_degree hurst hurst_low hurst_high "
    "hurst_k_low hurst_k_high Sq raw_Sq Sa raw_Sa Sal Sal_low Sal_high raw_Sal Str Str_low "
    "Str_high raw_Str lay raw_lay areal_threshold ripple_period ripple_amplitude random_sigma "
    "random_sigma_low random_sigma_high random_T random_T_low random_T_high trusted advice "
    "band_longest band_shortest band_sigma band_sigma_low band_sigma_high band_T band_T_low "
    "band_T_high band_slope band_slope_low band_slope_high band_slope_resolved group "
    "group_number pooled sigma_scatter T_scatter reference sigma_ratio sigma_ratio_low "
    "sigma_ratio_high T_ratio T_ratio_low T_ratio_high band_sigma_ratio band_sigma_ratio_low "
    "band_sigma_ratio_high band_T_ratio band_T_ratio_low band_T_ratio_high comparison "
    "sigma_exponent sigma_exponent_low sigma_exponent_high raw_sigma_exponent sigma_power_law "
    "T_exponent T_exponent_low T_exponent_high raw_T_exponent T_power_law tip_radius "
    "tip_wavelength tip_change peak_radius band_slope_shortest retrace_channel repeatable_share "
    "repeatable_sigma repeatable_sigma_low repeatable_sigma_high repeatable_raw_sigma "
    "repeatable_T repeatable_T_low repeatable_T_high repeatable_raw_T repeatable_shift "
    "repeatable_mirrored repeatable_trusted background_rms applied_advice "
    "Sa_low Sa_high Ssk Ssk_low Ssk_high Sku Sku_low Sku_high Sz band_Ra band_Ra_low band_Ra_high "
    "band_Rsk band_Rsk_low band_Rsk_high band_Rku band_Rku_low band_Rku_high series n_compared "
    "sigma_finding T_finding band_sigma_finding band_T_finding sigma_mean sigma_sd T_mean T_sd "
    "band_sigma_mean band_sigma_sd band_T_mean band_T_sd Sa_mean Sa_sd Ssk_mean Ssk_sd Sku_mean "
    "Sku_sd band_sigma_exponent band_sigma_exponent_low band_sigma_exponent_high "
    "band_sigma_power_law band_T_exponent band_T_exponent_low band_T_exponent_high "
    "band_T_power_law specimen Rq Ra n_specimens paired Rq_mean Rq_sd Ra_mean Ra_sd"
).split() + [
    key + ending
    for key in COMPARED
    for ending in (
        "_p _p_adjusted _ratio_kept _ratio_kept_low _ratio_kept_high _ratio_excluded "
        "_ratio_excluded_low _ratio_excluded_high _trend"
    ).split()
]
_KINDS = Roughness, Ripple, Repeatable, Spectrum, Areal, Shape, Band
# The results show these options, under names of their own. Any other has a key with its name.
_SHOWN_OPTIONS = (
    "degree direction masking outliers method model threshold cutoff band tip_radius spectrum "
    "areal retrace shape"
).split()
CURVE_COLUMNS = (
    "file channel channel_number lag raw_acf corrected_acf fitted_acf raw_hhcf corrected_hhcf "
    "lateral_unit height_unit"
).split()
# Only a file that holds such curves has these columns.
SPECTRUM_COLUMNS = "k raw_psdf corrected_psdf psdf_low psdf_high fitted_psdf".split()
AREAL_COLUMNS = "lag_x lag_y raw_areal_acf corrected_areal_acf".split()
# The most lags of a 2D ACF along each axis: more would make the file too long for a spreadsheet.
_AREAL_POINTS = 101
META_PREFIX = "Roughness: "


def averaged_keys():
    # type: () -> list[str]
    """Return the keys of the quantities whose mean and standard deviation each sample gets."""
    declared = [
        kind.keys_of(declaration)[0][0]
        for kind in _KINDS
        for declaration in kind.DECLARED
        if declaration.in_table and declaration.is_averaged
    ]
    return list(OrderedDict.fromkeys(list(COMPARED) + declared))


def _further_options():
    # type: () -> list[str]
    return [name for name in OPTIONS if name not in _SHOWN_OPTIONS]


def table_columns():
    # type: () -> list[str]
    """Return the fixed columns, and then those of any declaration that they lack."""
    keys = [key for kind in _KINDS for each in kind.DECLARED for key, _ in kind.keys_of(each)]
    keys += [key + ending for key in averaged_keys() for ending in ("_mean", "_sd")]
    later = [column for key in keys for column in _columns_of(key)] + _further_options()
    return list(OrderedDict.fromkeys(_FIXED_COLUMNS + later))


def _columns_of(key):
    # type: (str) -> list[str]
    """Return the CSV columns of a JSON key. An interval takes two."""
    stem, _, ending = key.rpartition("_")
    return [stem + "_low", stem + "_high"] if ending == "interval" else [key]


def _exported(result):
    # type: (Result) -> Iterator[tuple[str, Any]]
    """Yield the JSON key and the value of each quantity and each detail of a result."""
    for declaration in result.declarations():
        for key, field in result.keys_of(declaration):
            yield key, getattr(result, field)
    for field in result.DETAILS:
        yield result.PREFIX + field, getattr(result, field)


def record(row):
    # type: (Measurement) -> dict[str, Any]
    """The JSON object of a measurement, in base units."""
    fields = OrderedDict()  # type: dict[str, Any]
    fields["file"], fields["channel"] = row.file, row.channel
    fields["channel_number"], fields["pooled"] = row.channel_number, row.pooled
    if row.error is not None:
        fields["error"] = row.error
    if row.result is not None:
        for part in row.parts():
            fields.update(_exported(part))
        fields.update(_of_row(row))
    fields["version"] = __version__
    fields.update(_of_samples(row))
    return fields


def _of_row(row):
    # type: (Measurement) -> Iterator[tuple[str, Any]]
    """Yield the keys and values that belong to a row with a result, and to none of its parts."""
    yield "lateral_unit", row.lateral_unit
    yield "height_unit", row.height_unit
    yield "masking", row.options.masking
    yield "trusted", row.trusted()
    yield "warnings", [{"code": code, "message": text} for code, text in warnings_of(row)]
    yield "notes", list(row.notes) + shape_notes(row)
    ripple, repeatable = row.roughness.ripple, row.roughness.repeatable
    fields = [field for each in Ripple.DECLARED for _, field in Ripple.keys_of(each)]
    yield "ripple", ripple and {field: getattr(ripple, field) for field in fields}
    if row.options.retrace is not False:
        yield "retrace_channel", row.retrace_number
        for key, value in _exported(repeatable or Repeatable()):
            yield key, value if repeatable else None
    if row.applied_advice is not None:
        yield "applied_advice", row.applied_advice
    for name in _further_options():
        yield name, getattr(row.options, name)


def _of_samples(row):
    # type: (Measurement) -> Iterator[tuple[str, Any]]
    if row.group is not None:
        yield "group", row.group or None
    if row.group and not row.pooled:
        yield "specimen", row.specimen
    if isinstance(row, ScanRow):
        for name in PLAIN:
            yield name, row.plain[name]
    if row.pooled and row.result:
        yield "sigma_scatter", row.result.sigma_scatter
        yield "T_scatter", row.result.T_scatter
    if row.reference:
        yield "group_number", row.position
        yield "reference", row.reference
        yield "comparison", comparison_text(row)
    for name, ratio in row.ratios.items():
        yield name + "_ratio", ratio.value
        yield name + "_ratio_interval", ratio.interval
    if isinstance(row, TrendRow) and row.courses:
        for name, law in row.laws.items():
            yield name + "_exponent", law.exponent
            yield name + "_exponent_interval", law.interval
            if not name.startswith("band_"):
                yield "raw_%s_exponent" % name, law.raw_exponent
            yield name + "_power_law", law.fits
        for name, course in row.courses.items():
            yield name + "_trend", UNCLEAR if name in row.obstacles else course.direction
        yield "trusted", [name + "_exponent" for name, law in row.laws.items() if law.trusted]
        yield "notes", ["%s %s" % finding for finding in trend_findings(row)] + list(row.notes)
    if row.series:
        yield "series", row.series
    if isinstance(row, SampleRow) and row.compared:
        for item in _of_comparison(row):
            yield item


def _of_comparison(sample):
    # type: (SampleRow) -> Iterator[tuple[str, Any]]
    """Yield the keys and values of a sample's findings, and of the scans that they rest on."""
    yield "n_compared", len(sample.compared)
    for key, ratio in sample.ratios.items():
        yield key + "_finding", ratio.finding
    for key in averaged_keys() + list(PLAIN):
        spread = spread_of(sample, key)
        if spread:
            yield key + "_mean", spread.mean
            yield key + "_sd", spread.sd
    yield "n_specimens", sample.n_specimens
    yield "paired", any(ratio.paired for ratio in sample.ratios.values())
    for item in _of_tests(sample, sample.ratios):
        yield item
    yield "pairs", [_pair(sample, other, ratios) for other, ratios in sample.pairs.items()]


def _of_tests(sample, ratios):
    # type: (Measurement, dict[str, Ratio]) -> Iterator[tuple[str, Any]]
    """Yield the p values of some ratios, and their values under each treatment of outliers."""
    treatments = ("kept", "excluded") if sample.options.outliers == "keep" else ("excluded", "kept")
    for key, ratio in ratios.items():
        yield key + "_p", ratio.p
        yield key + "_p_adjusted", ratio.p_adjusted
        for treatment, own in zip(treatments, (ratio, ratio.other_outliers)):
            yield "%s_ratio_%s" % (key, treatment), own.value if own else None
            yield "%s_ratio_%s_interval" % (key, treatment), own.interval if own else None


def _pair(sample, other, ratios):
    # type: (Measurement, str, dict[str, Ratio]) -> dict[str, Any]
    """Return the JSON object of a sample's ratios to an `other` sample."""
    fields = OrderedDict([("reference", other)])  # type: dict[str, Any]
    for key, ratio in ratios.items():
        fields[key + "_ratio"], fields[key + "_ratio_interval"] = ratio.value, ratio.interval
        fields[key + "_finding"] = ratio.finding
    fields["paired"] = any(ratio.paired for ratio in ratios.values())
    fields.update(_of_tests(sample, ratios))
    return fields


def _table_row(row, columns):
    # type: (Measurement, Sequence[str]) -> list[Any]
    fields = record(row)
    fields["hurst_k_interval"] = fields.get("hurst_range")
    fields.update(_exported(row.result.ripple) if row.result and row.result.ripple else ())
    for key, value in list(fields.items()):
        if value and len(_columns_of(key)) == 2:
            fields.update(zip(_columns_of(key), value))
    for name in ("degree", "method", "model"):
        fields["requested_" + name] = getattr(row.options, name)
    warnings = fields.get("warnings", [])
    fields["warnings"] = " ".join(row.codes()) if warnings else ""
    fields["warning_messages"] = " ".join(warning["message"] for warning in warnings)
    fields["notes"] = " ".join(fields.get("notes", row.notes))
    for name in ("trusted", "repeatable_trusted"):
        fields[name] = " ".join(fields.get(name) or [])
    for key in ("advice", "applied_advice"):
        advice = fields.get(key, {})
        fields[key] = " ".join("%s=%s" % (name, advice[name]) for name in ADVISED if name in advice)
    return [fields.get(name) for name in columns]


def _curves(row):
    # type: (Measurement) -> Iterator[dict[str, Array | None]]
    """Yield the curves of a row, in groups of columns that share an abscissa."""
    result, spectrum = row.roughness, row.spectrum
    names = "raw_acf corrected_acf fitted_acf raw_hhcf corrected_hhcf".split()
    yield dict({name: getattr(result, name) for name in names}, lag=result.lags)
    if spectrum:
        fields = "k raw corrected low high fitted".split()
        yield dict(zip(SPECTRUM_COLUMNS, (getattr(spectrum, name) for name in fields)))
    if row.areal:
        x, y, raw, corrected = central_part(row.areal, _AREAL_POINTS)
        grids = x + 0 * raw, y[:, None] + 0 * raw, raw, corrected
        yield dict(zip(AREAL_COLUMNS, (grid.ravel() for grid in grids)))


def _curve_rows(row, heading):
    # type: (Measurement, Sequence[str]) -> Iterator[list[Any]]
    common = "file channel channel_number lateral_unit height_unit".split()
    place = dict({name: getattr(row, name) for name in common}, file=name_of(row))
    for group in _curves(row):
        columns = {name: values.tolist() for name, values in group.items() if values is not None}
        for i in range(max(map(len, columns.values()))):
            line = {name: values[i] for name, values in columns.items() if i < len(values)}
            yield [place.get(name, line.get(name)) for name in heading]


def table_csv(rows):
    # type: (Iterable[Measurement]) -> bytes
    """The table of a batch: a line for each measurement."""
    columns = table_columns()
    return csv_bytes(columns, (_table_row(row, columns) for row in rows))


def curves_csv(rows):
    # type: (Iterable[Measurement]) -> bytes
    """The curves of a batch: a line for each measurement and lag, frequency or 2D lag."""
    measured = [row for row in rows if row.result is not None]
    heading = list(CURVE_COLUMNS)
    if any(row.spectrum for row in measured):
        heading += SPECTRUM_COLUMNS
    if any(row.areal for row in measured):
        heading += AREAL_COLUMNS
    return csv_bytes(heading, (line for row in measured for line in _curve_rows(row, heading)))


def metadata(row):
    # type: (Measurement) -> dict[str, str]
    """The report as a channel's metadata. Every key starts with META_PREFIX."""
    items = all_details(row) + [("Version", "acfcorr " + __version__)]
    items += [("Verdict", verdict_of(row)), ("In doubt", ", ".join(doubtful_of(row)) or "none")]
    items += [("Next step", next_step_of(row) or "none")]
    for name, raw, corrected, interval in value_table(row)[1:]:
        items += [(name, corrected)] + ([(name + ", raw", raw)] if raw else [])
        items += [(name + ", 95 % interval", interval)] if interval else []
    for kind in ("Warning", "Note"):
        texts = [text for name, text in cautions_of(row) if name == kind]
        items.append((kind + "s", " ".join(texts) or "none"))
    return {META_PREFIX + name: text for name, text in items}
