"""The menu action that measures the active image."""

from __future__ import absolute_import

import gwy
import numpy as np

from ..core.errors import AcfError
from ..core.prepare.outliers import outlier_mask
from ..importing.directions import cropped_pair, with_retrace
from ..measuring.measure import measure, scan_of
from ..report.forms import IMAGE_FORM, options_of
from . import outputs
from .controls import Controls, Settings
from .dialog import LiveDialog
from .fields import file_name, read_channel, read_channels, selected_area

MYPY = False
if MYPY:
    from typing import Any

    from ..core.hints import Array
    from ..core.scan import Scan
    from ..importing.channel import Channel
    from ..measuring.rows import Measurement
    from ..report.forms import Values

SETTINGS = Settings("acfcorr_roughness", IMAGE_FORM)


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

    def measure_with(self, values):
        # type: (Values) -> Measurement
        """The measurement for a dialog's values."""
        return measure(self.file, self.part(values), options_of(values), self._scan(values))

    def outliers(self, values):
        # type: (Values) -> Array
        """A mask of the whole image that is True at the outliers of the measured part."""
        found = np.zeros(self.whole.z.shape, dtype=bool)
        area = self._area if self._is_cropped(values) else Ellipsis
        found[area] = outlier_mask(self._scan(values))
        return found


def _controls(image, values):
    # type: (ActiveImage, Values) -> Controls
    size = " (%d x %d px)" % image.selected.z.shape[::-1] if image.selected else ""
    controls = Controls(IMAGE_FORM, values, use_selection=size)
    controls.widgets["masking"].set_sensitive(image.whole.mask is not None)
    controls.widgets["use_selection"].set_sensitive(bool(size))
    return controls


def run(container, mode):
    # type: (Any, int) -> None
    """Ask for the options, unless this is Repeat Last, then add the results to the file."""
    image, values = ActiveImage(container), SETTINGS.load()
    row = image.measure_with(values)  # type: Measurement | None
    if mode == gwy.RUN_INTERACTIVE:
        if row is not None and row.result is None:
            _raise_if_no_option_helps(image, row)
        controls = _controls(image, values)
        title = "Bias-Corrected Roughness"
        dialog = LiveDialog(
            title, image.file, controls, SETTINGS.defaults, image.measure_with, image.part
        )
        row, values = dialog.run(), controls.values
    if row is None:
        return
    if row.result is None:
        raise AcfError(row.error)

    SETTINGS.save(values)
    outputs.add_results(container, image.part(values), row, values)
    if values["mask_outliers"]:
        outputs.mask_outliers(container, image.whole, image.outliers(values), values["masking"])


def _raise_if_no_option_helps(image, row):
    # type: (ActiveImage, Measurement) -> None
    """Raise the row's error at once, if no choice in the dialog is likely to give a result."""
    mildest = dict(SETTINGS.defaults, degree=0, use_selection=False)
    for change in ({}, {"masking": "ignore"}, {"direction": "columns"}):
        if image.measure_with(dict(mildest, **change)).result is not None:
            return
    raise AcfError(row.error)
