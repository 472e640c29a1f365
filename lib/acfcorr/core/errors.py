"""The one exception that acfcorr raises on purpose."""


class AcfError(ValueError):
    """The input allows no result. The message names the cause."""
