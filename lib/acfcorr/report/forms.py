"""What the dialogs offer and remember, whatever their toolkit."""

from __future__ import unicode_literals

from collections import OrderedDict

from ..common.text import to_text
from ..common.units import PARSERS, PIXELS, as_typed
from ..core.errors import AcfError
from ..core.options import (
    CHOICES,
    CORRECTION,
    DATA,
    EXTRAS,
    OPTIONS,
    Choice,
    Length,
    Number,
    Option,
    Options,
    Switch,
    Typed,
    Wavelengths,
)

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..measuring.first_look import Look

    Values = dict[str, Any]

FOLLOW_ADVICE = Switch(
    "follow_advice",
    True,
    "Follow the ad_vice",
    "Let acfcorr choose the levelling, the outliers and a band for each scan, unless you set them",
)
# The options that the advice can change. For each, a hidden switch says that the user has set it.
OWN_SWITCHES = OrderedDict((name, "own_" + name) for name in ("degree", "outliers", "band"))
_OWN = [Switch(str(name), False, "", "") for name in OWN_SWITCHES.values()]
USE_SELECTION = Switch(
    "use_selection", True, "Use the _selection", "Measure the image's rectangular selection alone"
)
ADD_LEVELLED = Switch("add_levelled", False, "Add the levelled image", "As a new channel")
ADD_HHCF = Switch("add_hhcf", False, "Add the height-height correlation graph", "2 (G(0) - G)")
ADD_DEGREES = Switch(
    "add_degrees", False, "Add the graph b_y degree", "Raw and corrected sigma and T at each degree"
)
MASK_OUTLIERS = Switch(
    "mask_outliers",
    False,
    "Mask the outliers _found",
    "Add them to the image's mask, where you can edit them. Undo takes them out again",
)
ROW_LENGTH = Number(
    "n_samples",
    0,
    "_Full row length",
    "The number of points in a whole line of the image, however short the graph is",
    (0, 100000000),
    "px",
)
_OUTPUTS = [o.name for o in (ADD_LEVELLED, ADD_HHCF, ADD_DEGREES, MASK_OUTLIERS)] + ["target"]
_HOW_TO_TYPE = {
    "band": "Type the band's longest wavelength, such as 2um, or both limits, as in 80nm:2um.",
    "tip_radius": "Type the tip's radius, such as 10nm.",
}
# What a control shows for None.
_NOT_GIVEN = {Length: 0, Typed: "", Wavelengths: ""}  # type: dict[type, Any]


def options_of(values):
    # type: (Values) -> Options
    """The options that a dialog's values stand for."""
    chosen = {str(name): values[name] for name in OPTIONS if name in values}
    chosen.update(cutoff=values.get("cutoff") or None, cutoff_unit=PIXELS)
    for name, parse in PARSERS.items():
        chosen.update((str(k), v) for k, v in parse(to_text(values.get(name, ""))).items())
    return Options(**chosen)


def still_typed(values):
    # type: (Values) -> str
    """Return what to type, if a band or a length cannot be read yet; or ""."""
    for name, parse in sorted(PARSERS.items()):
        try:
            OPTIONS[name].checked(parse(to_text(values.get(name, "")))[name])
        except AcfError:
            return _HOW_TO_TYPE[name]
    return ""


def analysed(values):
    # type: (Values) -> Values
    """Return those of a dialog's values that change the result."""
    return {name: value for name, value in values.items() if name not in _OUTPUTS}


def edited(values, name, value):
    # type: (Values, str, Any) -> Values
    """Return a dialog's values after the user has set one, which the advice then leaves alone."""
    changes = {str(name): value}
    if OWN_SWITCHES.get(name) in values:
        changes[str(OWN_SWITCHES[name])] = True
    return dict(values, **changes)


def fixed_by(values):
    # type: (Values) -> list[str]
    """Return the options that the advice must not change.

    Settings that do not say who chose a value are from the user wherever they are no default.
    """
    return [
        name
        for name, own in OWN_SWITCHES.items()
        if values[own] or not values["follow_advice"] or values[name] != WINDOW_FORM.defaults[name]
    ]


def shown_values(values, look):
    # type: (Values, Look) -> Values
    """Return the values that gave a Look: the user's, with the advice that was followed."""
    advice = as_typed(look.advice, look.row.lateral_unit)
    return dict(values, **{str(name): value for name, value in advice.items()})


class Form(object):
    """The controls of a dialog in `groups` of (heading, options), and their `defaults` by name.

    The first group is always in sight, and the others are folded. `hidden` options have no control.
    """

    def __init__(self, groups, hidden=()):
        # type: (Sequence[tuple[str, Sequence[Option]]], Sequence[Option]) -> None
        self.groups, self._hidden = groups, hidden
        self.options = OrderedDict((o.name, o) for _, options in groups for o in options)
        self.options.update((option.name, option) for option in hidden)
        self.defaults = {
            name: _NOT_GIVEN.get(type(option), option.default)
            for name, option in self.options.items()
        }  # type: Values

    def with_main(self, first=(), last=()):
        # type: (Sequence[Option], Sequence[Option]) -> Form
        """The form with more controls before and after those that are always in sight."""
        heading, options = self.groups[0]
        main = heading, list(first) + list(options) + list(last)
        return Form([main] + list(self.groups[1:]), self._hidden)

    def fold_label(self, values):
        # type: (Values) -> str
        """Return the label of the folded controls. It counts those that are set."""
        names = [option.name for _, options in self.groups[1:] for option in options]
        count = sum(values[name] != self.defaults[name] for name in names)
        return "More opt_ions" + (" (%d set)" % count if count else "")

    def _restored(self, option, value):
        # type: (Option, Any) -> Any
        default = self.defaults[option.name]
        if isinstance(option, (Number, Switch)) and type(value) is not type(default):
            return default
        if isinstance(option, Number):
            return value if option.limits[0] <= value <= option.limits[1] else default
        try:
            if isinstance(option, Typed):
                text = to_text(value) if hasattr(value, "lower") else default
                option.checked(PARSERS[option.name](text)[option.name])
                return text
            return option.checked(value)
        except AcfError:
            return default

    def restore(self, stored):
        # type: (Callable[[str], Any]) -> Values
        """The values that `stored` gives by name, with the default for a missing or damaged one."""
        return {name: self._restored(o, stored(name)) for name, o in self.options.items()}


def _group(heading):
    # type: (str) -> tuple[str, list[Option]]
    """Return a heading of the dialogs, and the options of the analysis that stand under it."""
    return heading, [
        option
        for option in OPTIONS.values()
        if option.group == heading and option.name not in OWN_SWITCHES
    ]


_KNOWN_DEGREE = Choice(
    "degree",
    # Statistical Functions subtracts each row's mean, which is degree 0.
    0,
    OPTIONS["degree"].label,
    "The highest degree to which the lines behind the ACF were ever levelled",
    [item for item in CHOICES["degree"].items() if item[0] != "auto"],
)

# The form of the window that acfcorr opens by itself. It has no outputs, as it shows every graph.
_MAIN = [FOLLOW_ADVICE] + [OPTIONS[name] for name in OWN_SWITCHES]  # type: list[Option]
_FOLDED = [_group(DATA), _group(CORRECTION), _group(EXTRAS)]
WINDOW_FORM = Form([("", _MAIN)] + _FOLDED, _OWN)
# The forms inside Gwyddion: one for an image, and one for the graph of an ACF.
IMAGE_FORM = Form(
    [("", _MAIN + [USE_SELECTION])]
    + _FOLDED
    + [("Output", [ADD_LEVELLED, ADD_HHCF, ADD_DEGREES, MASK_OUTLIERS])],
    _OWN,
)
GRAPH_FORM = Form(
    [
        ("Origin of the ACF", [ROW_LENGTH, _KNOWN_DEGREE]),
        _group(CORRECTION),
        ("Output", [ADD_HHCF]),
    ],
)
