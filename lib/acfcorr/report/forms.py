"""What the dialogs offer and remember, whatever their toolkit."""

from __future__ import unicode_literals

from collections import OrderedDict

from ..common.text import to_text
from ..common.units import PARSERS, PIXELS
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

    Values = dict[str, Any]

USE_SELECTION = Switch(
    "use_selection", True, "Use the _selection", "Measure the image's rectangular selection alone"
)
ADD_LEVELLED = Switch("add_levelled", False, "Add the levelled _image", "As a new channel")
ADD_HHCF = Switch("add_hhcf", False, "Add the _height-height correlation graph", "2 (G(0) - G)")
ADD_DEGREES = Switch(
    "add_degrees", False, "Add the _graph by degree", "Raw and corrected sigma and T at each degree"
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


class Form(object):
    """The controls of a dialog in `groups` of (heading, options), and their `defaults` by name."""

    def __init__(self, groups):
        # type: (Sequence[tuple[str, Sequence[Option]]]) -> None
        self.groups = groups
        self.options = OrderedDict((o.name, o) for _, options in groups for o in options)
        self.defaults = {
            name: _NOT_GIVEN.get(type(option), option.default)
            for name, option in self.options.items()
        }  # type: Values

    def starting_with(self, option):
        # type: (Option) -> Form
        """The form with one more control at its top."""
        heading, options = self.groups[0]
        return Form([(heading, [option] + list(options))] + list(self.groups[1:]))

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
    return heading, [option for option in OPTIONS.values() if option.group == heading]


_KNOWN_DEGREE = Choice(
    "degree",
    # Statistical Functions subtracts each row's mean, which is degree 0.
    0,
    OPTIONS["degree"].label,
    "The highest degree to which the lines behind the ACF were ever levelled",
    [item for item in CHOICES["degree"].items() if item[0] != "auto"],
)

# The form of the window that acfcorr opens by itself. It has no outputs, as it shows every graph.
WINDOW_FORM = Form([_group(DATA), _group(CORRECTION), _group(EXTRAS)])
# The forms inside Gwyddion: one for an image, and one for the graph of an ACF.
IMAGE_FORM = Form(
    [
        (DATA, _group(DATA)[1] + [USE_SELECTION]),
        _group(CORRECTION),
        _group(EXTRAS),
        ("Output", [ADD_LEVELLED, ADD_HHCF, ADD_DEGREES, MASK_OUTLIERS]),
    ]
)
GRAPH_FORM = Form(
    [
        ("Origin of the ACF", [ROW_LENGTH, _KNOWN_DEGREE]),
        _group(CORRECTION),
        ("Output", [ADD_HHCF]),
    ],
)
