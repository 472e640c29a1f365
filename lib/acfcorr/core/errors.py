"""The one exception that acfcorr raises on purpose."""


class AcfError(ValueError):
    """The input allows no result. This is a ValueError, whose message names the cause.

    Examples
    --------
    >>> import acfcorr
    >>> try:
    ...     acfcorr.estimate([1.0, 2.0, 3.0], dx=1.0)
    ... except acfcorr.AcfError as error:
    ...     print(error)
    rows of 3 points are too short for levelling of degree 1, which needs 12
    """


class LengthError(AcfError):
    """An AcfError whose message names some `lengths`, which a front can write with their unit."""

    def __init__(self, text, *lengths):
        # type: (str, *float) -> None
        AcfError.__init__(self, text % tuple("%.4g" % length for length in lengths))
        self.text, self.lengths = text, lengths


class Colours(AcfError):
    """A file is a picture."""

    def __init__(self, text="this is a picture, which holds colours and not heights"):
        # type: (str) -> None
        AcfError.__init__(self, text)
