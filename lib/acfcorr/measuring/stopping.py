"""Stop a run cleanly: when the user cancels it, and when the system ends the program."""

import contextlib
import os
import signal

MYPY = False
if MYPY:
    from collections.abc import Iterator


class Cancelled(BaseException):
    """The user has pressed Cancel. Like Ctrl-C, this is no error of the scan that it stops."""


def never_cancelled():
    # type: () -> None
    """The checkpoint of a run that has no Cancel button. Any other may raise Cancelled."""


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
