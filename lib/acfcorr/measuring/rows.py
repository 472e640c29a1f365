"""The rows of a batch. A row cannot be changed, and nothing here needs numpy."""

from __future__ import unicode_literals

from collections import OrderedDict

from ..core.numerics.record import REQUIRED, Frozen
from ..core.warning import codes_of

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any, TypeVar

    from ..core.areal.result import Areal
    from ..core.band.result import Band
    from ..core.options import Options
    from ..core.quantity import Quantity, Result
    from ..core.result import Roughness
    from ..core.shape.result import Shape
    from ..core.spectrum.result import Spectrum
    from ..core.warning import RoughnessWarning

    Row = TypeVar("Row", bound="Measurement")

POOLED = "(pooled)"
# The attributes of a row that hold its results, in the order of the table of values.
PARTS = "result", "shape", "band", "spectrum", "areal"


class Measurement(Frozen):
    """One row of a batch: the results of a file's channel or of a pool, or the reason for none.

    Print it for a report with units. All numbers are in base units, such as metres. A row cannot be
    changed.

    Attributes
    ----------
    file, channel, channel_number
        Where the heights came from.
    result : Roughness or None
        sigma and T. It is None if the row has an `error`.
    error : str or None
        Why there is no result.
    shape, band, spectrum, areal : Shape, Band, Spectrum, Areal or None
        The further results that the `options` asked for.
    quantities : list of Quantity
        The numbers of all these results.
    lateral_unit, height_unit : str
        The base units. An empty one means the file's own numbers.
    notes : list of str
        What was assumed in reading the file, and why an extra result is missing.
    masked_share : float
        The share of the points that the file's mask left out.
    retrace_number : int or None
        The number of the channel that served as the retrace.
    applied_advice : dict or None
        The options that were changed to follow the advice, if that was asked for.
    pooled : bool
        Whether the row pools other rows, which are then its `members`.
    chosen : dict
        The options that the batch chose for all its rows, in place of "auto" or of pixels.
    group : str or None
        The name of the row's sample. It is empty for a file that belongs to none.
    specimen : str or None
        The name of the piece that a sample's scan shows, if it has one.
    position, position_unit, series, reference, ratios, pairs, compared
        These are empty, except on the row of a sample, whose docstring explains them.
    """

    file = REQUIRED  # type: str
    options = REQUIRED  # type: Options
    channel = error = group = specimen = None  # type: str | None
    channel_number = retrace_number = None  # type: int | None
    result = None  # type: Roughness | None
    shape = None  # type: Shape | None
    band = None  # type: Band | None
    spectrum = None  # type: Spectrum | None
    areal = None  # type: Areal | None
    lateral_unit = height_unit = ""
    notes = ()  # type: Sequence[str]
    masked_share, pooled = 0.0, False
    members = ()  # type: Sequence[Measurement]
    applied_advice = None  # type: dict[str, Any] | None

    position, position_unit, series = None, "", ""  # type: float | None, str, str
    reference = None  # type: str | None
    ratios, pairs = {}, {}  # type: dict[str, Any], dict[str, dict[str, Any]]
    compared = ()  # type: Sequence[Any]

    # The fields below are internal. `used` are the `options` with what the batch chose. A row that
    # `lacked_memory` might hold more in another run. If the channel is a guess, `channel_rivals`
    # are the others that may hold the heights.
    used = None  # type: Options | None
    lacked_memory = False
    channel_rivals = ()  # type: Sequence[str]

    @classmethod
    def of(cls, row, **more):
        # type: (type[Row], Measurement, **Any) -> Row
        """Return a row of this class, with the fields of another `row` and with `more`."""
        return cls(**dict(vars(row), **more))

    def with_notes(self, *notes):
        # type: (Row, *str) -> Row
        """Return a copy that has some further notes."""
        return self.replace(notes=list(self.notes) + [n for n in notes if n not in self.notes])

    @property
    def chosen(self):
        # type: () -> dict[str, Any]
        """The options that the batch chose for all its rows, by name."""
        asked, used = vars(self.options), vars(self.used or self.options)
        return {name: value for name, value in used.items() if value != asked[name]}

    @property
    def roughness(self):
        # type: () -> Roughness
        """The result of a row that is known to have one."""
        if self.result is None:
            raise AttributeError("this row has no result")
        return self.result

    @property
    def name_of_sample(self):
        # type: () -> str
        """The name of the row's sample, or "" if it has none."""
        return self.group or ""

    def holds_heights(self):
        # type: () -> bool
        """Return whether the row has a result, from a channel that may be a height."""
        return bool(self.result) and "not_height" not in codes_of(self.roughness.warnings)

    def parts(self):
        # type: () -> list[Result]
        """Return all the results that the row has."""
        return [getattr(self, name) for name in PARTS if self.result and getattr(self, name)]

    @property
    def quantities(self):
        # type: () -> list[Quantity]
        """The quantities of all the results. One that two results share, as Sa, is listed once."""
        found = OrderedDict()  # type: dict[str, Quantity]
        for quantity in (quantity for part in self.parts() for quantity in part.quantities):
            found.setdefault(quantity.key, quantity)
        return list(found.values())

    def quantity(self, key):
        # type: (str) -> Quantity | None
        """Return the quantity with a key, such as "band_sigma", or None if the row lacks it."""
        found = (part.quantity(key) for part in self.parts())
        return next((quantity for quantity in found if quantity), None)

    def trusted(self):
        # type: () -> list[str]
        """Return which of "sigma", "T", "band_sigma" and "band_T" no warning puts in doubt."""
        of_band = self.band.trusted if self.band else ()
        return list(self.roughness.trusted) + ["band_" + name for name in of_band]

    def all_warnings(self):
        # type: () -> list[RoughnessWarning]
        """Return the warnings of the whole, and any further ones of the band and of the retrace."""
        whole = self.roughness
        found = list(whole.warnings) + whole.further_warnings(self.band, "In the band")
        return found + whole.further_warnings(whole.repeatable, "In the part that repeats")

    def codes(self):
        # type: () -> list[str]
        """Return the codes of the warnings, each once."""
        codes = codes_of(self.all_warnings())
        return sorted(set(codes), key=codes.index)

    # A row shows itself through report/, as a result does.

    def __str__(self):
        # type: () -> str
        from ..report.shown import row_as_text

        return row_as_text(self)

    def __repr__(self):
        # type: () -> str
        from ..report.shown import row_in_brief

        return row_in_brief(self)

    def _repr_html_(self):
        # type: () -> str
        """Return the report as HTML, which a Jupyter notebook shows."""
        from ..report.shown import row_as_html

        return row_as_html(self)


def samples_in(rows):
    # type: (Sequence[Measurement]) -> list[Measurement]
    """Return the pooled row of each sample."""
    return [row for row in rows if row.pooled and row.group]
