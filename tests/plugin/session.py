"""Open data in Gwyddion, run a module, and answer its dialogs as a user would."""

import os

import gobject
import gtk
import gwy
import numpy as np
import pygwy_loader

from acfcorr.core.options import CHOICES
from reference import ROOT, surface

ROUGHNESS = os.path.join(ROOT, "plugin", "acfcorr_roughness.py")
GRAPH = os.path.join(ROOT, "plugin", "acfcorr_graph.py")
COMPARE = os.path.join(ROOT, "plugin", "acfcorr_compare.py")
DX, DY = 2e-8, 3e-8
Z = 5e-9 * surface((150, 260), 8.0, across=4.0, seed=2)
RESET = 1


def field_of(z, dx=DX):
    field = gwy.DataField(z.shape[1], z.shape[0], z.shape[1] * dx, z.shape[0] * DY, True)
    field.set_data(z.astype(float).ravel().tolist())
    field.get_si_unit_xy().set_from_string("m")
    field.get_si_unit_z().set_from_string("m")
    return field


def array_of(field):
    return np.reshape(field.get_data(), (field.get_yres(), field.get_xres()))


def open_image(z=Z, mask=None, title="Height", number=3):
    container = gwy.Container()
    container["/%d/data" % number], container["/%d/data/title" % number] = field_of(z), title
    if mask is not None:
        container["/%d/mask" % number] = field_of(mask)
    gwy.gwy_app_data_browser_add(container)
    gwy.gwy_app_data_browser_select_data_field(container, number)
    return container


def graphs(container):
    keys = sorted(key for key in container.keys_by_name() if key.startswith("/0/graph/graph/"))
    return [container[key] for key in keys if key.split("/")[-1].isdigit()]


def widgets(parent):
    found = [parent]
    # PyGTK aborts on the private widgets inside a file chooser.
    if isinstance(parent, gtk.Container) and not isinstance(parent, gtk.FileChooserDialog):
        found += [widget for child in parent.get_children() for widget in widgets(child)]
    return found


def named(dialog, name):
    return next(widget for widget in widgets(dialog) if widget.get_name() == name)


def text_of(dialog):
    return "\n".join(w.get_text() for w in widgets(dialog) if isinstance(w, gtk.Label))


def choose(**values):
    def step(dialog):
        for name, value in values.items():
            widget = named(dialog, name)
            if isinstance(widget, gtk.SpinButton):
                widget.set_value(value)
            elif name in ("band", "tip_radius"):
                widget.set_text(value)
            else:
                widget.set_active(list(CHOICES[name]).index(value) if name in CHOICES else value)

    return step


def read_into(texts):
    return lambda dialog: texts.append(text_of(dialog))


def ok(dialog):
    dialog.response(gtk.RESPONSE_OK)


def cancel(dialog):
    dialog.response(gtk.RESPONSE_CANCEL)


def reset(dialog):
    dialog.response(RESET)


def _front_dialog():
    dialogs = [w for w in gtk.window_list_toplevels() if isinstance(w, gtk.Dialog)]
    shown = [dialog for dialog in dialogs if dialog.get_property("visible")]
    return max(
        shown,
        key=lambda w: (
            isinstance(w, (gtk.MessageDialog, gtk.FileChooserDialog)),
            w.get_title() == "Help",
        ),
    )


def run(module, arguments, *steps):
    """Run a module. Each step gets the dialog that is in front when the program is next idle."""
    steps, failures, timers = list(steps), [], []

    def next_step():
        # The following step is set up first, as this one may open a dialog and wait on it.
        timers[:] = [gobject.timeout_add(300, next_step)]
        dialog = _front_dialog()
        verdicts = [widget for widget in widgets(dialog) if widget.get_name() == "verdict"]
        if verdicts and not verdicts[0].get_property("sensitive"):
            return False
        try:
            assert steps, "an unexpected dialog says: " + text_of(dialog)
            steps.pop(0)(dialog)
        except Exception as error:
            failures.append(error)
            cancel(dialog)
        return False

    timers.append(gobject.timeout_add(300, next_step))
    try:
        pygwy_loader.run(module, *arguments)
    finally:
        gobject.source_remove(timers[0])
    assert not failures and not steps, (failures, steps)


def run_dialog(container, *steps):
    run(ROUGHNESS, (container, gwy.RUN_INTERACTIVE), *steps)


def repeat_last(container, *steps):
    run(ROUGHNESS, (container, gwy.RUN_IMMEDIATE), *steps)
