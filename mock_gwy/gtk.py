"""A stand-in for as much of PyGTK 2 as the dialogs use."""

import os
from xml.etree import ElementTree

import gobject
from strict import INT, NONE, REAL, TEXT, ignores, takes

MYPY = False
if MYPY:
    from typing import Any

FILL, DIALOG_MODAL, MESSAGE_ERROR, BUTTONS_OK, RELIEF_NONE = 4, 1, 3, 1, 2
RESPONSE_OK, RESPONSE_CANCEL, FILE_CHOOSER_ACTION_SAVE, ICON_SIZE_SMALL_TOOLBAR = -5, -6, 1, 2
STOCK_OK, STOCK_CANCEL, STOCK_SAVE, STOCK_COPY = "gtk-ok", "gtk-cancel", "gtk-save", "gtk-copy"
POLICY_AUTOMATIC, POLICY_NEVER = 1, 2
RESPONSE_CLOSE, STOCK_CLOSE, FILE_CHOOSER_ACTION_SELECT_FOLDER = -7, "gtk-close", 2
RESPONSE_HELP, STOCK_HELP, WIN_POS_CENTER = -11, "gtk-help", 1
_windows = []  # type: list[Window]


class Widget(gobject.GObject):
    _PROPERTIES = {"sensitive": (bool, True), "visible": (bool, False)}
    _name = ""
    set_tooltip_text = ignores(TEXT)
    set_no_show_all = ignores(bool)
    grab_focus = ignores()
    set_size_request = ignores(INT, INT)

    def size_request(self):
        # type: () -> tuple[int, int]
        return 100, 20

    def set_name(self, name):
        # type: (str) -> None
        self._name = name

    def get_name(self):
        # type: () -> str
        return self._name

    def set_sensitive(self, sensitive):
        # type: (bool) -> None
        self.set_property("sensitive", sensitive)

    def show_all(self):
        # type: () -> None
        self.set_property("visible", True)


class Container(Widget):
    set_border_width = ignores(INT)

    def __init__(self):
        # type: () -> None
        Widget.__init__(self)
        self._children = []  # type: list[Widget]

    def get_children(self):
        # type: () -> list[Widget]
        return list(self._children)


class Table(Container):
    set_row_spacings = set_col_spacings = ignores(INT)

    @takes(object, INT, INT)
    def __init__(self, rows, columns):
        # type: (int, int) -> None
        Container.__init__(self)

    @takes(object, Widget, *[INT] * 8)
    def attach(self, child, left, right, top, bottom, *options):
        # type: (Widget, int, int, int, int, *int) -> None
        self._children.append(child)


class HBox(Container):
    @takes(object, bool, INT)
    def __init__(self, homogeneous, spacing):
        # type: (bool, int) -> None
        Container.__init__(self)

    @takes(object, Widget, bool, bool, INT)
    def pack_start(self, child, expand, fill, padding):
        # type: (Widget, bool, bool, int) -> None
        self._children.append(child)

    pack_end = pack_start


VBox = HBox


class ScrolledWindow(Container):
    set_policy = ignores(INT, INT)

    @takes(object, Widget)
    def add_with_viewport(self, child):
        # type: (Widget) -> None
        self._children.append(child)


class Notebook(Container):
    @takes(object, Widget, Widget)
    def append_page(self, child, label):
        # type: (Widget, Widget) -> None
        self._children.append(child)


class Expander(Container):
    _SIGNALS = ("notify::expanded",)
    set_use_underline = ignores(bool)

    @takes(object, TEXT)
    def __init__(self, label):
        # type: (str) -> None
        Container.__init__(self)
        self._label = label

    @takes(object, TEXT)
    def set_label(self, label):
        # type: (str) -> None
        self._label = label

    def get_label(self):
        # type: () -> str
        return self._label

    @takes(object, Widget)
    def add(self, child):
        # type: (Widget) -> None
        self._children.append(child)


class _Pixbuf(object):
    def __init__(self, data, colour_space, has_alpha, bits, width, height, stride):
        # type: (bytes, int, bool, int, int, int, int) -> None
        assert isinstance(data, bytes) and len(data) == height * stride >= 3 * width * height
        self.get_pixels, self.get_width = lambda: data, lambda: width


class _Screen(object):
    def get_width(self):
        # type: () -> int
        return 1366

    def get_height(self):
        # type: () -> int
        return 768


class _Gdk(object):
    screen_get_default = _Screen
    COLORSPACE_RGB, pixbuf_new_from_data = 0, _Pixbuf


gdk = _Gdk()


class Image(Widget):
    _pixbuf = None  # type: _Pixbuf | None

    def set_from_pixbuf(self, pixbuf):
        # type: (_Pixbuf) -> None
        self._pixbuf = pixbuf

    def get_pixbuf(self):
        # type: () -> _Pixbuf | None
        return self._pixbuf

    def clear(self):
        # type: () -> None
        self._pixbuf = None


class Label(Widget):
    set_alignment = ignores(REAL, REAL)
    set_line_wrap = set_selectable = ignores(bool)
    set_padding = ignores(INT, INT)
    set_mnemonic_widget = ignores(Widget)

    @takes(object, TEXT)
    def __init__(self, text):
        # type: (str) -> None
        Widget.__init__(self)
        self._text = text

    def get_text(self):
        # type: () -> str
        return self._text

    def set_text_with_mnemonic(self, text):
        # type: (str) -> None
        self._text = text.replace("_", "", 1)

    def set_markup(self, markup):
        # type: (str) -> None
        text = "".join(ElementTree.fromstring("<m>" + markup + "</m>").itertext())
        self._text = text if isinstance(text, str) else text.encode("utf-8")


class Button(Widget):
    _SIGNALS = ("clicked",)
    set_image = ignores(Widget)
    set_relief = ignores(INT)

    def __init__(self, label=""):
        # type: (str) -> None
        Widget.__init__(self)

    def clicked(self):
        # type: () -> None
        self._emit("clicked")


class _Control(Widget):
    _value = 0  # type: Any

    def _set(self, value):
        # type: (Any) -> None
        if value != self._value:
            self._value = value
            self._emit(self._SIGNALS[0])


class CheckButton(_Control):
    _SIGNALS = ("toggled",)

    @takes(object, TEXT)
    def __init__(self, label):
        # type: (str) -> None
        _Control.__init__(self)

    def get_active(self):
        # type: () -> bool
        return bool(self._value)

    def set_active(self, active):
        # type: (bool) -> None
        self._set(active)


class Entry(_Control):
    _SIGNALS, _value = ("changed",), ""
    set_width_chars = ignores(INT)
    set_activates_default = ignores(bool)

    def get_text(self):
        # type: () -> str
        return self._value

    @takes(object, TEXT)
    def set_text(self, text):
        # type: (str) -> None
        self._set(text)


class ComboBox(_Control):
    _SIGNALS, _value = ("changed",), -1
    append_text = ignores(TEXT)

    def get_active(self):
        # type: () -> int
        return self._value

    @takes(object, INT)
    def set_active(self, index):
        # type: (int) -> None
        self._set(index)


combo_box_new_text = ComboBox


class Adjustment(object):
    @takes(object, *[REAL] * 6)
    def __init__(self, value, lower, upper, step, page, page_size):
        # type: (float, float, float, float, float, float) -> None
        self.lower, self.upper = lower, upper


class SpinButton(_Control):
    _SIGNALS = ("value-changed",)
    set_activates_default = ignores(bool)

    @takes(object, Adjustment, REAL, INT)
    def __init__(self, adjustment, climb_rate, digits):
        # type: (Adjustment, float, int) -> None
        _Control.__init__(self)
        self._limits, self._digits = adjustment, digits

    def get_value(self):
        # type: () -> float
        return float(self._value)

    def set_value(self, value):
        # type: (float) -> None
        self._set(min(max(value, self._limits.lower), self._limits.upper))

    def update(self):
        # type: () -> None
        self.set_value(round(self._value, self._digits))


class Window(Container):
    def __init__(self):
        # type: () -> None
        Container.__init__(self)
        self._title = ""
        _windows.append(self)

    def set_title(self, title):
        # type: (str) -> None
        self._title = title

    def get_title(self):
        # type: () -> str
        return self._title

    def destroy(self):
        # type: () -> None
        _windows.remove(self)


class Dialog(Window):
    set_default_response = set_position = ignores(INT)
    set_default_size = ignores(INT, INT)
    set_response_sensitive = ignores(INT, bool)

    @takes(object, TEXT, (Window, NONE), INT, tuple)
    def __init__(self, title, parent, flags, buttons):
        # type: (str, Window | None, int, tuple[Any, ...]) -> None
        Window.__init__(self)
        self.set_title(title)
        self._children.append(VBox(False, 0))
        self._response = None  # type: int | None

    def get_content_area(self):
        # type: () -> Widget
        return self._children[0]

    def response(self, response):
        # type: (int) -> None
        self._response = response

    def run(self):
        # type: () -> int | None
        self.show_all()
        self._response = None
        while self._response is None:
            gobject._iterate()
        return self._response


class MessageDialog(Dialog):
    @takes(object, (Window, NONE), INT, INT, INT, TEXT)
    def __init__(self, parent, flags, kind, buttons, text):
        # type: (Window | None, int, int, int, str) -> None
        Dialog.__init__(self, "", parent, flags, ())
        self._children.append(Label(text))


class FileChooserDialog(Dialog):
    set_do_overwrite_confirmation = ignores(bool)
    _folder = _file = ""

    def set_current_folder(self, folder):
        # type: (str) -> None
        self._folder = folder

    def set_current_name(self, name):
        # type: (str) -> None
        self._file = name

    def get_filename(self):
        # type: () -> str
        return os.path.join(self._folder, self._file)


class Clipboard(object):
    _text = None  # type: str | None

    def set_text(self, text):
        # type: (str) -> None
        Clipboard._text = text

    def wait_for_text(self):
        # type: () -> str | None
        return Clipboard._text


@takes(TEXT)
def clipboard_get(selection):
    # type: (str) -> Clipboard
    return Clipboard()


@takes(TEXT, INT)
def image_new_from_stock(stock, size):
    # type: (str, int) -> Widget
    return Widget()


def window_list_toplevels():
    # type: () -> list[Window]
    return list(_windows)
