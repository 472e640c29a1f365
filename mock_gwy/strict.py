"""Argument checks as strict as those of pygwy's generated wrappers."""

import functools
import numbers

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

INT, REAL, TEXT = numbers.Integral, numbers.Real, (str, type(b"".decode()))
NONE = type(None)


def takes(*types):
    # type: (*Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]
    """A decorator that refuses positional arguments that are not of the given types.

    For a method, the first type is `object`, which stands for self.
    """

    def decorate(function):
        # type: (Callable[..., Any]) -> Callable[..., Any]
        @functools.wraps(function)
        def checked(*arguments):
            # type: (*Any) -> Any
            if len(arguments) > len(types):
                raise TypeError("%s takes at most %d arguments" % (function.__name__, len(types)))
            for value, kind in zip(arguments, types):
                if not isinstance(value, kind):
                    raise TypeError("%s cannot take %r" % (function.__name__, value))
            return function(*arguments)

        return checked

    return decorate


def ignores(*types):
    # type: (*Any) -> Callable[..., None]
    """A method that checks its arguments and changes nothing that a test can see."""

    def method(self, *arguments):
        # type: (Any, *Any) -> None
        if len(arguments) != len(types):
            raise TypeError("exactly %d arguments are needed" % len(types))

    return takes(object, *types)(method)
