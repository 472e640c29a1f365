"""Where the menu actions start. Nothing here needs numpy, so that its absence can be explained."""

from __future__ import absolute_import, unicode_literals

import contextlib
import warnings

from ..core.errors import AcfError
from ..report.text import to_text
from .message_box import show_message
from .packages import TOO_OLD, require_packages

MYPY = False
if MYPY:
    from collections.abc import Iterator
    from typing import Any


@contextlib.contextmanager
def _errors_as_messages():
    # type: () -> Iterator[None]
    """Show expected errors in a message box, and silence Python's warnings.

    Gwyddion opens an error window for anything on standard error, even a mere warning.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except AcfError as error:
            show_message(to_text(error))
        except MemoryError:
            show_message("there is not enough memory for this image")


def _check_requirements(argument):
    # type: (Any) -> None
    """Raise an AcfError unless Gwyddion, numpy and scipy are all recent enough.

    `argument` is what pygwy passed to the module.
    """
    require_packages()
    if argument is None:
        # pygwy up to 2.46 passes no argument to a module. This detects it even if it does not
        # report its version.
        raise AcfError(TOO_OLD)


def run_roughness(data, mode):
    # type: (Any, int) -> None
    """Data Process > Statistics > Bias-Corrected Roughness."""
    with _errors_as_messages():
        _check_requirements(data)
        from .roughness_action import run

        run(data, mode)


def run_graph(graph):
    # type: (Any) -> None
    """Graph > Correct ACF Bias."""
    with _errors_as_messages():
        _check_requirements(graph)
        from .graph_action import run

        run(graph)


def run_compare():
    # type: () -> None
    """Data Process > Statistics > Compare Samples in a Folder."""
    with _errors_as_messages():
        require_packages()
        from .compare_action import run

        run()
