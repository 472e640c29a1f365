"""The values of a dialog, remembered in Gwyddion's settings.

Gwyddion writes all that is under /module/NAME/ into the log entry of the function NAME.
"""

from __future__ import absolute_import

import gwy

from ..report.text import native
from .fields import item

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..report.forms import Form, Values


class Settings(object):
    """The saved values of one menu action's form. Options in `not_saved` are left out."""

    def __init__(self, function, form, not_saved=()):
        # type: (str, Form, Sequence[str]) -> None
        self._prefix, self._form = "/module/%s/" % function, form
        self.defaults = {n: v for n, v in form.defaults.items() if n not in not_saved}

    def load(self):
        # type: () -> Values
        """The remembered values, with the default for each that is missing or damaged."""
        store = gwy.gwy_app_settings_get()
        return self._form.restore(lambda name: item(store, native(self._prefix + name)))

    def save(self, values):
        # type: (Values) -> None
        """Remember the values."""
        store = gwy.gwy_app_settings_get()
        for name in self.defaults:
            # A container refuses to change the type of an item, and a damaged item may have the
            # wrong type. So the item is removed first.
            store.remove_by_name(native(self._prefix + name))
            value = values[name]
            store[native(self._prefix + name)] = native(value) if hasattr(value, "lower") else value
