"""Tell the user of an error. Nothing here needs numpy."""

from __future__ import absolute_import

from ..report.text import native, sentence

MYPY = False
if MYPY:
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
