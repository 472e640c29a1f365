"""Names for type comments. Python 2.7 has no typing module, so nothing here exists at run time."""

MYPY = False
if MYPY:
    from typing import Any

    from numpy.typing import NDArray

    Array = NDArray[Any]
    Interval = tuple[float, float]
