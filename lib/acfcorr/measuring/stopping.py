"""Stop a run cleanly: when the user cancels it, and when the system ends the program."""

import contextlib
import os
import signal

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Mapping
    from typing import Any, Protocol, TypeVar

    Key = TypeVar("Key")
    T = TypeVar("T")

    class Runner(Protocol):
        """What shares out the work. `Workers` in app/workers.py explains its members."""

        def each(self, function, tasks, title, failed):
            # type: (Callable[..., T], Mapping[Key, tuple[Any, ...]], str, Callable[[Key, Exception], T]) -> dict[Key, T]
            pass

        @property
        def checkpoint(self):
            # type: () -> Callable[[], None]
            pass


class Stopped(KeyboardInterrupt):
    """The user has pressed Cancel or Ctrl-C. `done` holds the finished tasks' results by key."""

    def __init__(self, done=None):
        # type: (dict[Any, Any] | None) -> None
        KeyboardInterrupt.__init__(self)
        self.done = done or {}


def until_stopped(runner, function, tasks, title, failed):
    # type: (Runner, Callable[..., T], Mapping[Key, tuple[Any, ...]], str, Callable[[Key, Exception], T]) -> tuple[dict[Key, T], bool]
    """Run some tasks. Return the results of those that finished, and whether all did."""
    try:
        return runner.each(function, tasks, title, failed), True
    except Stopped as stop:
        return stop.done, False


def never_cancelled():
    # type: () -> None
    """The checkpoint of a run that has no Cancel button. Any other may raise Stopped."""


@contextlib.contextmanager
def cleaning_up_on_signals():
    # type: () -> Iterator[None]
    """Let SIGTERM and SIGHUP leave the block as an exception does, and only then end the program.

    A signal that the program ignores or handles itself is left alone.
    """
    received, taken = [], []  # type: list[int], list[int]

    def leave(number, _frame):
        # type: (int, object) -> None
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    try:
        for number in (getattr(signal, n) for n in ("SIGTERM", "SIGHUP") if hasattr(signal, n)):
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, leave)
                taken.append(number)
    except ValueError:
        pass  # Only the main thread can handle signals.
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            os.kill(os.getpid(), received[0])
