"""What a file records of the steps that its heights went through."""

MYPY = False
if MYPY:
    from collections.abc import Iterable


class History(object):
    """The degree to which the analysed lines were levelled, and the lines `across` them; -1 if not.

    filters      The names of steps that changed the roughness in a way that no degree describes.
    backgrounds  The same for steps that took away the long waves.
    undone       Such steps that an Undo may or may not have taken back.
    terms        The powers (along, across) of a polynomial that was taken from the whole image.
    """

    def __init__(
        self,
        along=-1,  # type: int
        across=-1,  # type: int
        filters=(),  # type: Iterable[str]
        backgrounds=(),  # type: Iterable[str]
        undone=(),  # type: Iterable[str]
        terms=(),  # type: Iterable[tuple[int, int]]
    ):
        # type: (...) -> None
        self.along, self.across, self.filters = along, across, tuple(filters)
        self.backgrounds, self.undone, self.terms = tuple(backgrounds), tuple(undone), tuple(terms)
