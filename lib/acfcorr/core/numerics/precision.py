"""How well a value is known, in the terms that comparing two of them needs."""

from __future__ import division

from .record import Record


class Precision(Record):
    """Of the logarithm of a value.

    error      Its standard error by sampling alone, with so many degrees of `freedom`.
    allowance  How much higher it is if the lines have missed a tail. Like samples share most of it.
    shortfall  How low an inversion stays on the best model, for the tail that it cuts off.
    scatter    The standard deviation between so many `places`, or None for one.
    """

    error = allowance = shortfall = 0.0
    freedom, places = 20.0, 1
    scatter = None  # type: float | None

    def total(self):
        # type: () -> tuple[float, float]
        """The variance for the whole sample, as far as its places show it, and its freedom."""
        if self.scatter is None:
            return self.error**2, self.freedom
        return max(self.error**2, self.scatter**2 / self.places), self.places - 1
