"""The menu action that measures the active image."""

from __future__ import absolute_import

import gwy

from ..core.errors import AcfError
from ..measuring.measure import levelled, measure, scan_of
from ..report.curves import acf_graph, hhcf_graph
from ..report.forms import IMAGE_FORM, USE_SELECTION, options_of
from ..report.records import META_PREFIX, metadata
from ..report.text import native
from .controls import Controls
from .dialog import LiveDialog
from .fields import file_name, item, new_field, read_channel, selected_area
from .graphs import add_graph
from .settings import Settings

MYPY = False
if MYPY:
    from typing import Any

    from ..core.scan import Scan
    from ..measuring.channel import Channel
    from ..report.forms import Values
    from ..report.measurement import Measurement

SETTINGS = Settings("acfcorr_roughness", IMAGE_FORM)


class ActiveImage(object):
    """The active channel and its selection. Keeps its ACFs, so that a new model is instant."""

    def __init__(self, container):
        # type: (Any) -> None
        number = gwy.gwy_app_data_browser_get_current(gwy.APP_DATA_FIELD_ID)
        if number < 0:
            raise AcfError("there is no active image")
        self.file = file_name(container)
        self.whole = read_channel(container, number)
        area = selected_area(container, self.whole)
        self.selected = None if area is None else self.whole.cropped(*area)
        self._scans = {}  # type: dict[tuple[Any, ...], Scan]

    def part(self, values):
        # type: (Values) -> Channel
        """What is to be measured."""
        return self.selected if self.selected and values["use_selection"] else self.whole

    def measure(self, values):
        # type: (Values) -> Measurement
        """The measurement for a dialog's values."""
        channel, options = self.part(values), options_of(values)
        key = channel, options.direction, options.masking
        if key not in self._scans:
            self._scans[key] = scan_of(channel, options)
        return measure(self.file, channel, options, self._scans[key])


def _controls(image, values):
    # type: (ActiveImage, Values) -> Controls
    controls = Controls(IMAGE_FORM, values)
    controls.widgets["masking"].set_sensitive(image.whole.mask is not None)
    size = " (%d x %d px)" % image.selected.z.shape[::-1] if image.selected else ""
    controls.widgets["use_selection"].set_label(native(USE_SELECTION.label + size))
    controls.widgets["use_selection"].set_sensitive(bool(size))
    return controls


def _store_metadata(container, number, row):
    # type: (Any, int, Measurement) -> None
    key = "/%d/meta" % number
    # Some importers give all channels one shared object, so this channel gets its own.
    meta = item(container, key, gwy.Container()).duplicate()
    for name in meta.keys_by_name():
        if name.startswith(native(META_PREFIX)):
            meta.remove_by_name(name)
    for name, text in metadata(row).items():
        meta[native(name)] = native(text)
    container[key] = meta


def _log(container, source, target):
    # type: (Any, int, int) -> None
    # Gwyddion can log only a function that it runs itself, not one called from a script.
    if gwy.gwy_process_func_current():
        gwy.gwy_app_channel_log_add_proc(container, source, target)


def _add_levelled(container, channel, row):
    # type: (Any, Channel, Measurement) -> None
    number = gwy.gwy_app_data_browser_add_data_field(
        new_field(levelled(channel, row), channel), container, True
    )
    container["/%d/data/title" % number] = native(row.levelled_title())
    if channel.mask is not None:
        container["/%d/mask" % number] = new_field(channel.mask.astype(float), channel)
    _store_metadata(container, number, row)
    _log(container, channel.number, number)


def run(container, mode):
    # type: (Any, int) -> None
    """Ask for the options, unless this is Repeat Last, then add the results to the file."""
    image, values = ActiveImage(container), SETTINGS.load()
    row = image.measure(values)  # type: Measurement | None
    if mode == gwy.RUN_INTERACTIVE:
        if row is not None and row.result is None:
            _refuse_hopeless(image, row)
        controls = _controls(image, values)
        title = "Bias-Corrected Roughness"
        row = LiveDialog(title, image.file, controls, SETTINGS.defaults, image.measure).run()
        values = controls.values
    if row is None:
        return
    if row.result is None:
        raise AcfError(row.error)

    SETTINGS.save(values)
    number = image.whole.number
    _store_metadata(container, number, row)
    _log(container, number, number)
    if values["add_levelled"]:
        _add_levelled(container, image.part(values), row)
        # Repeat Last should measure the user's image again, not the levelled copy.
        gwy.gwy_app_data_browser_select_data_field(container, number)
    if values["add_hhcf"]:
        add_graph(container, hhcf_graph(row))
    add_graph(container, acf_graph(row))


def _refuse_hopeless(image, row):
    # type: (ActiveImage, Measurement) -> None
    """Raise the error at once if no choice in the dialog is likely to mend it."""
    mildest = dict(SETTINGS.defaults, degree=0, use_selection=False)
    for change in ({}, {"masking": "ignore"}, {"direction": "columns"}):
        if image.measure(dict(mildest, **change)).result is not None:
            return
    raise AcfError(row.error)
