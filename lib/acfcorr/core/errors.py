"""The one exception that acfcorr raises on purpose."""


class AcfError(ValueError):
    """The input allows no result. The message names the cause."""


class LengthError(AcfError):
    """One whose message names some `lengths`, which a front can write with their unit."""

    def __init__(self, text, *lengths):
        # type: (str, *float) -> None
        AcfError.__init__(self, text % tuple("%.4g" % length for length in lengths))
        self.text, self.lengths = text, lengths
