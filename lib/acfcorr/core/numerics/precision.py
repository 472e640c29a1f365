"""How well a value is known, in the terms that comparing two of them needs."""

from __future__ import division

from .record import Record


class Precision(Record):
    """The precision of the logarithm of a value.

    error      The standard error from sampling alone.
    freedom    The degrees of freedom of `error`.
    allowance  How much higher the logarithm is if the lines have missed a tail of the ACF. Similar
               samples miss about the same tail, so most of this is common to them.
    shortfall  How much too low an inversion is on the best model, because it cuts off the tail.
    scatter    The standard deviation between the places on the sample, or None for one place.
    places     The number of places that were scanned.
    """

    error = allowance = shortfall = 0.0
    freedom, places = 20.0, 1
    scatter = None  # type: float | None

    def total(self):
        # type: () -> tuple[float, float]
        """The variance for the whole sample, and its degrees of freedom.

        With several places, the variance is at least what the scatter between them implies.
        """
        if self.scatter is None:
            return self.error**2, self.freedom
        return max(self.error**2, self.scatter**2 / self.places), self.places - 1
