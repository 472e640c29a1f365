"""Where the menu actions start. Nothing here needs numpy, so that its absence can be explained."""

from __future__ import absolute_import, unicode_literals

import contextlib
import warnings

from ..core.errors import AcfError
from ..report.text import native, to_text
from . import use_private_packages

MYPY = False
if MYPY:
    from collections.abc import Iterator
    from typing import Any


def require_packages():
    # type: () -> None
    """Raise an AcfError that says how to install numpy and scipy, if they are missing."""
    use_private_packages()
    try:
        import numpy  # noqa: F401
        import scipy.special  # noqa: F401
    except ImportError as error:
        raise AcfError(
            "acfcorr needs numpy and scipy in Gwyddion's Python 2.7 (%s).\n\n"
            "Run 'acfcorr install' in a terminal, which puts them in a private folder, or run\n"
            "python2.7 -m pip install --user numpy==1.16.6 scipy==1.2.3\n"
            "Then restart Gwyddion." % to_text(error)
        )


def show_message(text, parent=None):
    # type: (str, Any) -> None
    """A plain message box."""
    import gtk

    box = gtk.MessageDialog(
        parent, gtk.DIALOG_MODAL, gtk.MESSAGE_ERROR, gtk.BUTTONS_OK, native(sentence(text))
    )
    box.set_title("acfcorr")
    box.run()
    box.destroy()


def sentence(text):
    # type: (str) -> str
    """An error message with a capital and a full stop."""
    if not text.startswith(("acfcorr", "x ")):
        text = text[:1].upper() + text[1:]
    return text if text.endswith(".") else text + "."


@contextlib.contextmanager
def _guarded():
    # type: () -> Iterator[None]
    """Gwyddion opens an error window for anything on standard error, even a mere warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except AcfError as error:
            show_message(to_text(error))
        except MemoryError:
            show_message("there is not enough memory for this image")


def run_roughness(data, mode):
    # type: (Any, int) -> None
    """Data Process > Statistics > Bias-Corrected Roughness."""
    with _guarded():
        require_packages()
        from .roughness_action import run

        run(data, mode)


def run_graph(graph):
    # type: (Any) -> None
    """Graph > Correct ACF Bias."""
    with _guarded():
        require_packages()
        from .graph_action import run

        run(graph)
