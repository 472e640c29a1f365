"""Tell the user of an error. Nothing here needs numpy."""

from __future__ import absolute_import

import contextlib
import warnings

from ..common.text import native, sentence, to_text
from ..core.errors import AcfError

MYPY = False
if MYPY:
    from collections.abc import Iterator
    from typing import Any


def show_message(text, parent=None):
    # type: (str, Any) -> None
    """Show an error in a message box, and wait until the user closes it."""
    import gtk

    box = gtk.MessageDialog(
        parent, gtk.DIALOG_MODAL, gtk.MESSAGE_ERROR, gtk.BUTTONS_OK, native(sentence(text))
    )
    box.set_title("acfcorr")
    box.run()
    box.destroy()


@contextlib.contextmanager
def errors_as_messages():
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
