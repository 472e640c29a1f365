"""The acfcorr command. Exit status: 0 all measured, 1 something failed, 2 wrong usage."""

from __future__ import annotations

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..common.text import sentence, to_text
from ..core.errors import AcfError
from ..measuring.stopping import cleaning_up_on_signals
from .command_line.grammar import build_parser, spelled_out
from .quiet import silence_libraries

INTERRUPTED = 130


def _dispatch(arguments: Namespace) -> int:
    """Run the command that the arguments name, and return its exit status."""
    # Each command loads only what it needs.
    if arguments.command in ("install", "uninstall"):
        from . import installer

        if arguments.command == "install":
            installer.install(arguments.python2)
        else:
            installer.uninstall()
        return 0
    if arguments.command == "gui":
        from .window import start

        start.run(None if arguments.file is None else Path(arguments.file))
        return 0
    # A batch already runs one process on each core, and the matrices of one file are too small to
    # gain from threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments.command == "demo":
        from .command_line import demo

        if arguments.experiment is None:
            demo.run_demo(arguments.seed)
        else:
            demo.offer_experiment(arguments.experiment, arguments.seed)
        return 0
    from .command_line import commands

    run = {
        "compare": commands.compare_command,
        "measure": commands.measure_command,
        "refit": commands.refit,
        "channels": commands.channels,
    }
    return run[arguments.command](arguments)


def _prepare_output() -> None:
    """Set up standard output and standard error so that printing any character succeeds."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows, output to a file or a pipe uses the code page, which lacks most non-ASCII
            # letters.
            redirected = os.name == "nt" and not stream.isatty()
            chosen = os.environ.get("PYTHONIOENCODING")
            encoding = "utf-8" if redirected and not chosen else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    _prepare_output()
    if argv is None:
        silence_libraries()
    try:
        words = spelled_out(sys.argv[1:] if argv is None else argv)
        with cleaning_up_on_signals():
            return _dispatch(build_parser().parse_args(words))
    except MemoryError:
        print("acfcorr: there is not enough memory", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("acfcorr: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (AcfError, OSError) as error:
        place = f" ({error.filename})" if isinstance(error, OSError) and error.filename else ""
        print(f"acfcorr: {to_text(error)}{place}", file=sys.stderr)
        return 1


def gui() -> int:
    """Run `acfcorr-gui [FILE]`, and return its exit status.

    This is `acfcorr gui` without a console, for a desktop shortcut or a dropped file.
    """
    from .window import start, toolkit

    try:
        start.run(Path(sys.argv[1]) if sys.argv[1:] else None)
    except AcfError as error:
        print(f"acfcorr: {error}", file=sys.stderr)
        if os.name == "nt":
            toolkit.show_error("acfcorr", sentence(to_text(error)))
        return 1
    return 0
