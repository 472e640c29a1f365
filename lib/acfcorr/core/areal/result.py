"""The result of an areal analysis."""

from ..numerics.record import REQUIRED
from ..result import Frozen
from ..summary import plain_number, report_text, value_row, warning_rows

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from ..result import RoughnessWarning
    from ..summary import Format, ValueRow


def _ratio(value):
    # type: (float | None) -> str
    return "none" if value is None else "%.3f" % value


class Areal(Frozen):
    """ISO 25178's parameters in the caller's units. docs/areal.md lists the fields."""

    Sq = Sa = Sal = lay = raw_Sq = raw_Sa = raw_Sal = raw_lay = threshold = REQUIRED  # type: float
    Str = REQUIRED  # type: float | None
    raw_Str = REQUIRED  # type: float | None
    Sal_interval = REQUIRED  # type: Interval | None
    Str_interval = REQUIRED  # type: Interval
    acf = raw_acf = lags_x = lags_y = REQUIRED  # type: Array
    degree = REQUIRED  # type: int
    note = REQUIRED  # type: str
    warnings = REQUIRED  # type: tuple[RoughnessWarning, ...]

    def value_rows(self, height, length):
        # type: (Format, Format) -> list[ValueRow]
        """Rows to go under the heading of a Roughness."""
        span = "%s to %s" % (_ratio(self.Str_interval[0]), _ratio(self.Str_interval[1]))
        return [
            ("Sq", height(self.raw_Sq), height(self.Sq), ""),
            ("Sa", height(self.raw_Sa), height(self.Sa), ""),
            value_row("Sal", self.raw_Sal, self.Sal, self.Sal_interval, length),
            ("Str", _ratio(self.raw_Str), _ratio(self.Str), span),
            ("Lay", "%.1f deg" % self.raw_lay, "%.1f deg" % self.lay, ""),
        ]

    def detail_rows(self):
        # type: () -> list[tuple[str, str]]
        """Names and values of how the result was reached."""
        text = "Sal and Str at the threshold %.4g. %s" % (self.threshold, self.note)
        return [("Areal", text.strip())]

    def __str__(self):
        # type: () -> str
        heading = [("", "Raw", "Corrected", "95 % interval")]
        warnings = warning_rows(self.warnings)
        values = heading + self.value_rows(plain_number, plain_number)
        return report_text(values, self.detail_rows() + warnings)

    def __repr__(self):
        # type: () -> str
        values = self.Sq, self.Sal, _ratio(self.Str), [warning.code for warning in self.warnings]
        return "<Areal Sq=%.4g Sal=%.4g Str=%s warnings=%s>" % values
