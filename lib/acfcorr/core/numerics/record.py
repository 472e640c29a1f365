"""Named values that one function hands to the next."""

MYPY = False
if MYPY:
    from typing import Any, TypeVar

    Self = TypeVar("Self", bound="Record")

# Marks a field that has no default. Python 2 cannot declare one without a value.
REQUIRED = None  # type: Any


class Record(object):
    """A subclass lists its fields, each REQUIRED or with a default, and computes nothing."""

    def __init__(self, **fields):
        # type: (**Any) -> None
        self.__setstate__(fields)

    def __setstate__(self, fields):
        # type: (dict[str, Any]) -> None
        self.__dict__.update(fields)

    def replace(self, **changes):
        # type: (Self, **Any) -> Self
        """A copy with some fields changed."""
        other = object.__new__(type(self))
        other.__setstate__(dict(vars(self), **changes))
        return other
