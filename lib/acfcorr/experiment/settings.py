"""What a user asks of a comparison, and the file in which a folder remembers it.

A setting has the name of its flag, and is written as that flag's value. The file is format 1.
"""

from __future__ import unicode_literals

import os
import re
from collections import OrderedDict

from ..common.sheet_cells import decoded
from ..common.text import MARKER, to_text
from ..common.units import (
    PARSERS,
    checked_unit,
    parse_length,
    parse_number,
    parse_unit,
    scaled_unit,
)
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from ..core.options import (
    COMPARE_OPTIONS,
    DEFAULTS,
    OPTIONS,
    Choice,
    Length,
    Switch,
    SwitchOrNumber,
    Typed,
)
from ..measuring.paths import system_path
from ..measuring.scale import Scale

MYPY = False
if MYPY:
    from collections.abc import Mapping, Sequence
    from typing import Any

    from ..core.options import Options

    # The value of each setting that is set, by its name. That of an option is the dict of its
    # fields in Options, which holds any unit too.
    Asked = dict[str, Any]

COMPARE_DEFAULTS = DEFAULTS.replace(**COMPARE_OPTIONS)
SETTINGS_FILE, _FORMAT, _SECTION = "settings.ini", 1, "compare"
# A "#" may be part of these values.
_FREE_TEXT = "channel", "reference", "group", "sheet", "columns"
_SCALE = "step", "xy_unit", "z_unit", "override_scale", "z_factor"
_SWITCHES = "trend", "override_scale"
_UNIT_FIELDS = {"cutoff": "cutoff_unit", "band": "band_unit", "tip_radius": "tip_unit"}
_YES, _NO = ("yes", "true", "on", "1"), ("no", "false", "off", "0")
_SETTING = re.compile(r"(?u)(?:--)?([\w -]+?)\s*[=:]\s*(.*)$")


class Request(Frozen):
    """What a user asks of a comparison. `acfcorr.app.batch.compare` explains most fields.

    `asked` holds only what the user has set. None in it takes back a remembered setting.
    """

    folder = REQUIRED  # type: str
    out = None  # type: str | None
    asked = {}  # type: Asked
    remember = add_new = False


def setting_names():
    # type: () -> list[str]
    """Return the names of all settings, in the order in which they are written."""
    return (
        ["channel", "reference", "group", "trend", "sheet", "columns"]
        + list(OPTIONS)
        + list(_SCALE)
    )


def asked_of(arguments):
    # type: (Mapping[str, Any]) -> Asked
    """Return what the keyword arguments of a function `compare` ask, or raise an error."""
    others = "channel", "reference", "group", "trend", "sheet", "columns", "scale"
    given = {name: arguments[name] for name in others if arguments.get(name) is not None}
    named = {name: value for name, value in arguments.items() if name not in others}
    options, scale = COMPARE_DEFAULTS.replace(**named), given.pop("scale", Scale())
    asked = {name: fields_of_option(options, name) for name in OPTIONS if name in named}  # type: Asked
    asked.update((name, value) for name, value in given.items() if name != "trend" or value)
    step = scale.step and (scale.step, scale.lateral_unit)
    factor = scale.height_factor != 1 and scale.height_factor
    values = step, not step and scale.lateral_unit, scale.height_unit, scale.override, factor
    asked.update((name, value) for name, value in zip(_SCALE, values) if value)
    return asked


def fields_of_option(options, name):
    # type: (Options, str) -> dict[str, Any]
    """Return the fields that belong to one option: its value, and any unit."""
    return {str(n): getattr(options, n) for n in (name, _UNIT_FIELDS.get(name)) if n}


def options_of(asked):
    # type: (Asked) -> Options
    """Return the options of the analysis. Those not asked have the defaults of `compare`."""
    fields = {str(k): v for name in OPTIONS for k, v in asked.get(name, {}).items()}
    return COMPARE_DEFAULTS.replace(**fields)


def scale_of(asked):
    # type: (Asked) -> Scale
    """Return the scale that is asked for."""
    step, unit = asked.get("step") or (None, "")
    units = unit or asked.get("xy_unit", ""), asked.get("z_unit", "")
    return Scale(
        step, units[0], units[1], asked.get("override_scale", False), asked.get("z_factor", 1.0)
    )


def _switch(text):
    # type: (str) -> bool
    if text.lower() not in _YES + _NO:
        raise AcfError("write yes or no, not '%s'" % text)
    return text.lower() in _YES


def _option_fields(name, text):
    # type: (str, str) -> dict[str, Any]
    option, word = OPTIONS[name], text.lower()
    if isinstance(option, Typed):
        return PARSERS[name]("" if word in ("none", "no") else text)
    if isinstance(option, Length) and word not in ("", "none"):
        number, typed = parse_length(text)
        factor, unit = parse_unit(typed)
        return {name: number * factor, _UNIT_FIELDS[name]: unit or None}
    if isinstance(option, (Choice, SwitchOrNumber)) and text.isdigit():
        return {name: int(text)}
    if isinstance(option, Switch):
        return {name: _switch(text)}
    if isinstance(option, Choice):
        return {name: str(word) if word in option.choices else text}
    return {name: None if isinstance(option, Length) else parse_number(text)}


def value_of(name, text):
    # type: (str, str) -> Any
    """Return the value of a setting from its text. Raise an AcfError if that is wrong."""
    if name in OPTIONS:
        fields = {str(key): value for key, value in _option_fields(name, text).items()}
        return fields_of_option(COMPARE_DEFAULTS.replace(**fields), name)
    if name in _SWITCHES:
        return _switch(text)
    if not text:
        raise AcfError("the value is missing")
    if name == "columns":
        return [item.strip() for item in text.split(",")]
    parsers = {
        "step": parse_length,
        "xy_unit": checked_unit,
        "z_unit": checked_unit,
        "z_factor": parse_number,
    }  # type: dict[str, Any]
    return parsers[name](text) if name in parsers else text


def _length_text(value, unit):
    # type: (float, str | None) -> str
    factor, name = scaled_unit(unit or "", value * (1 + 1e-9))
    return "%.12g%s" % (value / factor, name.replace("\u00b5", "u"))


def text_of_setting(name, value):
    # type: (str, Any) -> str
    """Return the text that `value_of` reads as a value."""
    unit = None
    if name in OPTIONS:
        value, unit = value[name], value.get(_UNIT_FIELDS.get(name))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "none"
    if name in _UNIT_FIELDS and value != "auto":
        # Without a unit, a tip radius would be in the data's own numbers.
        unit = "m" if unit is None and name == "tip_radius" else unit
        return ":".join(
            _length_text(end, unit) for end in (value if isinstance(value, tuple) else [value])
        )
    if name == "step":
        return "%.12g%s" % value
    if name == "columns":
        return ",".join(map(to_text, value))
    return "%r" % value if isinstance(value, float) else to_text(value)


def flags_of(asked):
    # type: (Asked) -> list[str]
    """Return the flags that ask for the same."""
    flags = []
    for name in (name for name in setting_names() if name in asked):
        flag, text = "--" + name.replace("_", "-"), text_of_setting(name, asked[name])
        is_switch = name in _SWITCHES or isinstance(OPTIONS.get(name), Switch)
        if is_switch and not text.isdigit():
            flags += [flag] if text == "yes" else []
        elif not (isinstance(OPTIONS.get(name), Length) and text == "none"):
            flags.append("%s=%s" % (flag, "" if name in PARSERS and text == "none" else text))
    return flags


def _lines_of(path):
    # type: (str) -> list[str]
    with open(path, "rb") as file:
        return re.split(r"\r*\n|\r", decoded(file.read(), [])[0].rstrip())


def _name_and_text(line):
    # type: (str) -> tuple[str, str] | None
    """Return the name and the text in a line of settings. None for a comment or a section."""
    line = line.strip()
    if not line or line.startswith(("#", ";", "[")):
        return None
    found = _SETTING.match(line)
    if not found:
        raise AcfError("write a setting as name = value, such as degree = 2")
    name, text = re.sub(r"[ -]", "_", found.group(1).lower()), found.group(2)
    if name not in _FREE_TEXT:
        text = re.sub(r"(^|\s+)[#;].*", "", text)
    is_quoted = len(text) > 1 and text[0] + text[-1] in ('""', "''", "\u201c\u201d")
    return name, text[1:-1] if is_quoted else text


def is_foreign(path):
    # type: (str) -> bool
    """Return whether a file of settings is another program's, as its sections show."""
    lines = [line.strip().lower() for line in _lines_of(path)] if os.path.isfile(path) else []
    sections = [line for line in lines if line.startswith("[")]
    return bool(sections) and not any(line[1:].strip().startswith(_SECTION) for line in sections)


def read_texts(path):
    # type: (str) -> dict[str, tuple[str, int]]
    """Return the text and the line of each setting in a file, or raise an AcfError."""
    found = OrderedDict()  # type: dict[str, tuple[str, int]]
    for number, line in enumerate(_lines_of(path), 1):
        try:
            name, text = _name_and_text(line) or ("", "")
            if name == "format" and text != "%d" % _FORMAT:
                raise AcfError("the format '%s' needs a later version of acfcorr" % text)
            if name in found:
                raise AcfError("%s is set in line %d already" % (name, found[name][1]))
            if name and name not in setting_names() + ["format"]:
                known = ", ".join(setting_names()).replace("_", "-")
                raise AcfError("there is no setting '%s'; the settings are %s" % (name, known))
        except AcfError as error:
            raise wrong_setting(path, number, to_text(error))
        if name not in ("", "format"):
            found[str(name)] = text, number
    return found


def wrong_setting(path, line, cause):
    # type: (str, int, str) -> AcfError
    """Return the error for a line of a file of settings."""
    return AcfError("in the settings %s, line %d: %s" % (to_text(path), line, cause))


def read_settings(path):
    # type: (str) -> tuple[Asked, dict[str, int]]
    """Return what a folder's settings ask, and the line of each. No file asks nothing."""
    if not os.path.lexists(path) or is_foreign(path):
        return {}, {}
    asked, lines = {}, {}
    for name, (text, line) in read_texts(path).items():
        try:
            asked[name], lines[name] = value_of(name, text), line
        except AcfError as error:
            raise wrong_setting(path, line, "%s: %s" % (name.replace("_", "-"), to_text(error)))
    if "sheet" in asked:
        asked["sheet"] = os.path.join(os.path.dirname(path), system_path(asked["sheet"]))
    return asked, lines


def settings_bytes(texts, purpose, old_lines=()):
    # type: (Mapping[str, str], str, Sequence[str]) -> bytes
    """Return a file of settings, whose first comment says its `purpose`.

    The comments among the `old_lines` of such a file stay, and its settings keep their places.
    """

    def written(name):
        # type: (str) -> str
        text = " ".join(texts[name].splitlines())
        needs_quotes = text != text.strip() or text.startswith(('"', "'"))
        return "%s = %s" % (name.replace("_", "-"), '"%s"' % text if needs_quotes else text)

    heading = ["# %s: %s" % (MARKER, purpose), "[%s]" % _SECTION, "format = %d" % _FORMAT]
    lines, placed = [], set()
    for line in old_lines or heading:
        name, text = _name_and_text(line) or ("", "")
        if name in ("", "format") or texts.get(name) == text:
            lines.append(line)
        elif name in texts:
            lines.append(written(name))
        placed.add(name)
    lines += [written(name) for name in setting_names() if name in texts and name not in placed]
    return ("\r\n".join(lines) + "\r\n").encode("utf-8")


def remembered(path, asked):
    # type: (str, Asked) -> bytes
    """Return the content of a folder's settings at a `path`, once they hold what is `asked`."""
    texts = {name: text_of_setting(name, value) for name, value in asked.items()}
    if "sheet" in asked:
        try:
            texts["sheet"] = to_text(os.path.relpath(asked["sheet"], os.path.dirname(path)))
        except ValueError:  # It is on another drive.
            texts["sheet"] = to_text(os.path.abspath(asked["sheet"]))
    purpose = "later runs start from these settings, and a flag wins over them."
    return settings_bytes(texts, purpose, _lines_of(path) if os.path.isfile(path) else ())
