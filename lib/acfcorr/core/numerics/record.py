"""Named values that one function hands to the next."""

MYPY = False
if MYPY:
    from typing import Any, TypeVar

    Self = TypeVar("Self", bound="Record")


class _Required(object):
    """The default of a field that must be given. Python 2 cannot declare a field without one."""

    def __repr__(self):
        # type: () -> str
        return "REQUIRED"


REQUIRED = _Required()  # type: Any
_DEFAULTS = {}  # type: dict[type, dict[str, Any]]


def _is_field(name, value):
    # type: (str, Any) -> bool
    is_constant = len(name) > 1 and name.isupper()
    is_method = callable(value) or isinstance(value, (property, staticmethod, classmethod))
    return not (name.startswith("__") or is_constant or is_method)


def fields_of(kind):
    # type: (type) -> dict[str, Any]
    """The default of each field of a Record class, by its name."""
    if kind not in _DEFAULTS:
        members = {name: value for base in kind.__mro__[::-1] for name, value in vars(base).items()}
        _DEFAULTS[kind] = {name: value for name, value in members.items() if _is_field(name, value)}
    return _DEFAULTS[kind]


class Record(object):
    """A subclass lists its fields as class attributes, each REQUIRED or with a default.

    An unknown or a missing field raises a TypeError. Names in capitals are constants, not fields.
    """

    def __init__(self, **fields):
        # type: (**Any) -> None
        self._refuse_unknown(fields)
        defaults = fields_of(type(self))
        missing = [name for name in defaults if defaults[name] is REQUIRED and name not in fields]
        if missing:
            raise TypeError("a %s needs %s" % (type(self).__name__, ", ".join(sorted(missing))))
        self.__setstate__(fields)

    def __setstate__(self, fields):
        # type: (dict[str, Any]) -> None
        """Take the fields unchecked, so that what an earlier release pickled still loads."""
        self.__dict__.update(fields)

    def _refuse_unknown(self, fields):
        # type: (dict[str, Any]) -> None
        unknown = sorted(name for name in fields if name not in fields_of(type(self)))
        if unknown:
            raise TypeError("a %s has no field %s" % (type(self).__name__, ", ".join(unknown)))

    def replace(self, **changes):
        # type: (Self, **Any) -> Self
        """Return a copy with some fields changed."""
        self._refuse_unknown(changes)
        other = object.__new__(type(self))
        other.__setstate__(dict(vars(self), **changes))
        return other


class Frozen(Record):
    """A Record whose fields cannot be changed, nor can the arrays in them."""

    def __setstate__(self, fields):
        # type: (dict[str, Any]) -> None
        for value in fields.values():
            if hasattr(value, "setflags"):
                value.setflags(write=False)
        self.__dict__.update(fields)

    def __setattr__(self, name, value):
        # type: (str, Any) -> None
        raise AttributeError("a %s cannot be changed" % type(self).__name__)

    def __delattr__(self, name):
        # type: (str) -> None
        self.__setattr__(name, None)

    def __repr__(self):
        # type: () -> str
        fields = ("%s=%r" % item for item in sorted(vars(self).items()))
        return "%s(%s)" % (type(self).__name__, ", ".join(fields))
