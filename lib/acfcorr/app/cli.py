"""The acfcorr command. Exit status: 0 all measured, 1 something failed, 2 wrong usage."""

from __future__ import annotations

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from ..core.errors import AcfError
from ..report.text import to_text
from .command_line.grammar import build_parser

INTERRUPTED = 130


def _dispatch(arguments: Namespace) -> int:
    # Each command loads only what it needs.
    if arguments.command in ("install", "uninstall"):
        from . import installer

        if arguments.command == "install":
            installer.install(arguments.python2)
        else:
            installer.uninstall()
        return 0
    # A batch has a process for each core, and one file's matrices are too small for threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments.command == "demo":
        from .command_line.demo import run_demo

        run_demo(arguments.seed)
        return 0
    from .command_line import commands

    run = {"measure": commands.measure, "refit": commands.refit, "channels": commands.channels}
    return run[arguments.command](arguments)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _dispatch(build_parser().parse_args(argv))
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
