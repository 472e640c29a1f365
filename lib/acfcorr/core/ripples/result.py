"""What a result says of a ripple."""

from ..result import Frozen
from ..summary import plain_number

MYPY = False
if MYPY:
    from ..hints import Interval
    from ..summary import Format


def _with_interval(value, interval, write):
    # type: (float, Interval | None, Format) -> str
    span = "" if interval is None else " (%s to %s)" % (write(interval[0]), write(interval[1]))
    return write(value) + span


class Ripple(Frozen):
    """A periodic part, and the random roughness beside it. docs/ripples.md lists the fields."""

    if MYPY:
        period = amplitude = sigma = T = 0.0
        sigma_interval = None  # type: Interval | None
        T_interval = None  # type: Interval | None

    def detail_rows(self, length, height):
        # type: (Format, Format) -> list[tuple[str, str]]
        """Names and values, like those of a Roughness."""
        sigma = _with_interval(self.sigma, self.sigma_interval, height)
        return [
            ("Ripple", "period %s, amplitude %s" % (length(self.period), height(self.amplitude))),
            ("Random", "sigma %s, T %s" % (sigma, _with_interval(self.T, self.T_interval, length))),
        ]

    def __repr__(self):
        # type: () -> str
        rows = self.detail_rows(plain_number, plain_number)
        return "<Ripple %s; random %s>" % (rows[0][1], rows[1][1])
