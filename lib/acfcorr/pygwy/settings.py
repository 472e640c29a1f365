"""The choices in a dialog, remembered in Gwyddion's settings.

Gwyddion writes all that is under /module/NAME/ into the log entry of the function NAME.
"""

from __future__ import absolute_import

import gwy

from ..core.errors import AcfError
from ..core.options import DEFAULTS, Options
from ..report.units import PIXELS
from .fields import item

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    Values = dict[str, Any]

# The limits of the spin buttons. A cut-off is in pixels, and 0 leaves it to the zero crossing.
RANGES = {"threshold": (0.01, 0.99), "cutoff": (0, 1000000), "n_samples": (0, 100000000)}
_OWN_DEFAULTS = {
    "cutoff": 0,
    "use_selection": True,
    "add_levelled": False,
    "add_hhcf": False,
}  # type: Values


def options_of(values):
    # type: (Values) -> Options
    """The options that a dialog's values stand for."""
    chosen = {name: values[name] for name in vars(DEFAULTS) if name in values}
    chosen.update(cutoff=values.get("cutoff") or None, cutoff_unit=PIXELS)
    return Options(**chosen)


class Settings(object):
    """Some named values of one menu action."""

    def __init__(self, function, names, **defaults):
        # type: (str, Sequence[str], **Any) -> None
        self._prefix = "/module/%s/" % function
        known = dict(vars(DEFAULTS), **dict(_OWN_DEFAULTS, **defaults))
        self.defaults = {name: known[name] for name in names}  # type: Values

    def _is_sound(self, name, value):
        # type: (str, Any) -> bool
        if type(value) is not type(self.defaults[name]):
            return False
        if name in RANGES and not RANGES[name][0] <= value <= RANGES[name][1]:
            return False
        try:
            options_of({name: value})
        except AcfError:
            return False
        return True

    def load(self):
        # type: () -> Values
        """The remembered values, with the default for each that is missing or damaged."""
        values, store = dict(self.defaults), gwy.gwy_app_settings_get()
        for name in values:
            value = item(store, self._prefix + name)
            if self._is_sound(name, value):
                values[name] = value
        return values

    def save(self, values):
        # type: (Values) -> None
        """Remember the values."""
        store = gwy.gwy_app_settings_get()
        for name in self.defaults:
            # A container refuses to change the type of an item, as a damaged one may need.
            store.remove_by_name(self._prefix + name)
            store[self._prefix + name] = values[name]
