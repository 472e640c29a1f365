"""What a file records of the steps that its heights went through."""

MYPY = False
if MYPY:
    from collections.abc import Sequence


class History(object):
    """The degree to which the analysed lines were levelled, and the lines `across` them; -1 if not.

    `filters` names the steps that took away roughness in a way that no degree describes.
    """

    def __init__(self, along=-1, across=-1, filters=()):
        # type: (int, int, Sequence[str]) -> None
        self.along, self.across, self.filters = along, across, tuple(filters)
