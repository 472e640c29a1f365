"""Where the menu actions start. Nothing here needs numpy, so that its absence can be explained."""

from __future__ import absolute_import, unicode_literals

from ..core.errors import AcfError
from .message_box import errors_as_messages
from .packages import TOO_OLD, require_packages

MYPY = False
if MYPY:
    from typing import Any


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
    with errors_as_messages():
        _check_requirements(data)
        from .roughness_action import run

        run(data, mode)


def run_graph(graph):
    # type: (Any) -> None
    """Graph > Correct ACF Bias."""
    with errors_as_messages():
        _check_requirements(graph)
        from .graph_action import run

        run(graph)


def run_compare():
    # type: () -> None
    """Data Process > Statistics > Compare Samples in a Folder."""
    with errors_as_messages():
        require_packages()
        from .compare_action import run

        run()
