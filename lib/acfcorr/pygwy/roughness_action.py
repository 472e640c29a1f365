"""The menu action that measures the active image."""

from __future__ import absolute_import

import os
from functools import partial

import gwy
import numpy as np

from ..common.text import to_text
from ..core.errors import AcfError
from ..core.options import Choice
from ..core.prepare.outliers import outlier_mask
from ..importing.directions import cropped_pair, with_retrace
from ..measuring.first_look import first_look
from ..measuring.measure import measure, scan_of
from ..report.forms import IMAGE_FORM, fixed_by, options_of, shown_values
from . import outputs
from .controls import Controls, Settings
from .dialog import LiveDialog
from .fields import file_name, read_channel, read_channels, selected_area
from .views import Source, palette_of

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..core.hints import Array
    from ..core.scan import Scan
    from ..importing.channel import Channel
    from ..measuring.first_look import Look
    from ..report.forms import Values

SETTINGS = Settings("acfcorr_roughness", IMAGE_FORM)
# The model of the graph that took the last ACF, if that was an existing one. It takes the next too.
_last_target = []  # type: list[Any]
_LONGEST_TARGET = 22


class ActiveImage(object):
    """The active channel and its selection.

    The ACFs are cached, so that the result for another model appears at once.
    """

    def __init__(self, container):
        # type: (Any) -> None
        number = gwy.gwy_app_data_browser_get_current(gwy.APP_DATA_FIELD_ID)
        if number < 0:
            raise AcfError("there is no active image")
        self.file = file_name(container)
        self.whole = read_channel(container, number)
        self._container, self._area = container, selected_area(container, self.whole)
        self.selected = None if self._area is None else self.whole.cropped(*self._area)
        self._paired = {}  # type: dict[bool, Channel]
        self._scans = {}  # type: dict[tuple[Any, ...], Scan]

    def _is_cropped(self, values):
        # type: (Values) -> bool
        return bool(self.selected and values["use_selection"])

    def part(self, values):
        # type: (Values) -> Channel
        """The channel to measure: the whole image or its selection, with any retrace paired."""
        cropped = self._is_cropped(values)
        if not values["retrace"]:
            return self.selected if self.selected and cropped else self.whole
        if cropped not in self._paired:
            paired = with_retrace(self.whole, read_channels(self._container), True)
            self._paired[cropped] = (
                cropped_pair(paired, *self._area) if self._area and cropped else paired
            )
        return self._paired[cropped]

    def _scan(self, values):
        # type: (Values) -> Scan
        channel, options = self.part(values), options_of(values)
        key = channel, options.scan_key()
        if key not in self._scans:
            self._scans[key] = scan_of(channel, options)
        return self._scans[key]

    def start(self, values):
        # type: (Values) -> Callable[[], Look]
        """Return a function that measures with a dialog's values, and that calls no Gwyddion."""
        channel, options = self.part(values), options_of(values)
        return partial(
            first_look, self.file, channel, options, self._scan(values), fixed_by(values)
        )

    def error_with(self, values):
        # type: (Values) -> str | None
        """Return why a dialog's values give no result, if they give none."""
        channel, options = self.part(values), options_of(values)
        plain = options.replace(band=None, spectrum=False, areal=False, shape=False)
        return measure(self.file, channel, plain, self._scan(values), gives_advice=False).error

    def outliers(self, values):
        # type: (Values) -> Array
        """A mask of the whole image that is True at the outliers of the measured part."""
        found = np.zeros(self.whole.z.shape, dtype=bool)
        area = self._area if self._is_cropped(values) else Ellipsis
        found[area] = outlier_mask(self._scan(values))
        return found


def _target_name(target):
    # type: (tuple[Any, str]) -> str
    """Return a short name for a graph: its file's, and its number in that file."""
    name = os.path.basename(file_name(target[0]))[-_LONGEST_TARGET:]
    return to_text("%s, graph %s") % (name, target[1].rpartition("/")[2])


def _controls(image, values, targets):
    # type: (ActiveImage, Values, list[tuple[Any, str]]) -> Controls
    size = " (%d x %d px)" % image.selected.z.shape[::-1] if image.selected else ""
    names = list(enumerate(["New graph"] + [_target_name(target) for target in targets]))
    tip = "Add the corrected ACF to an existing graph, to overlay scans"
    form = IMAGE_FORM.with_main(last=[Choice("target", 0, "Target _graph", tip, names)])
    controls = Controls(form, values, use_selection=size)
    controls.widgets["masking"].set_sensitive(image.whole.mask is not None)
    controls.widgets["use_selection"].set_sensitive(bool(size))
    controls.widgets["use_selection"].set_no_show_all(not size)
    controls.widgets["target"].set_sensitive(bool(targets))
    return controls


def run(container, mode):
    # type: (Any, int) -> None
    """Ask for the options, unless this is Repeat Last, then add the results to the file."""
    image = ActiveImage(container)
    targets = outputs.target_graphs(image.whole)
    last = [place for place, (file, key) in enumerate(targets, 1) if file[key] in _last_target]
    values = dict(SETTINGS.load(), target=last[0] if last else 0)  # type: Values
    if mode == gwy.RUN_INTERACTIVE:
        _raise_if_no_option_helps(image, values)
        controls, title = _controls(image, values, targets), "Bias-Corrected Roughness"
        source = Source(part=image.part, palette=palette_of(container, image.whole.number))
        defaults = dict(SETTINGS.defaults, target=0)
        look = LiveDialog(title, image.file, controls, defaults, image.start, source).run()
        values = controls.values
    else:
        look = image.start(values)()
    if look is None:
        return
    if look.row.result is None:
        raise AcfError(look.row.error)

    target = targets[values["target"] - 1] if values["target"] else None
    _last_target[:] = [target[0][target[1]]] if target else []
    # Gwyddion logs the settings, so they hold the advice for that moment, and no longer.
    used = shown_values(values, look)
    SETTINGS.save(used)
    try:
        outputs.add_results(container, image.part(values), look.row, used, target)
    finally:
        SETTINGS.save(values)
    if values["mask_outliers"]:
        outputs.mask_outliers(container, image.whole, image.outliers(used), values["masking"])


def _raise_if_no_option_helps(image, values):
    # type: (ActiveImage, Values) -> None
    """Raise the error of some values at once, if no choice in the dialog is likely to mend it."""
    error, mildest = (
        image.error_with(values),
        dict(SETTINGS.defaults, degree=0, use_selection=False),
    )
    changes = {}, {"masking": "ignore"}, {"direction": "columns"}  # type: tuple[Values, ...]
    if error and all(image.error_with(dict(mildest, **change)) for change in changes):
        raise AcfError(error)
