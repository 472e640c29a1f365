"""The command line's grammar. It loads no numerical library, so --help is instant."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from ... import __version__
from ...common.units import PARSERS, checked_unit, parse_length, parse_number, parse_unit
from ...core.errors import AcfError
from ...core.options import (
    COMPARE_OPTIONS,
    CORRECTION,
    MAX_DEGREE,
    OPTIONS,
    Choice,
    Length,
    Number,
    Option,
    Options,
    SwitchOrNumber,
    Typed,
)
from ...files.limits import PLOT_FORMATS, TIMEOUT

Parser = argparse.ArgumentParser
T = TypeVar("T")
# The operating system cannot wait much longer than this.
_MOST_SECONDS = 1_000_000


def _typed(parse: Callable[[str], T]) -> Callable[[str], T]:
    def checked(text: str) -> T:
        try:
            return parse(text)
        except AcfError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


_number, _quantity, _unit = _typed(parse_number), _typed(parse_length), _typed(checked_unit)


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def _seconds(text: str) -> float:
    if (seconds := _number(text)) > _MOST_SECONDS:
        raise argparse.ArgumentTypeError(f"'{text}' is over {_MOST_SECONDS} seconds")
    return seconds


def _columns(text: str) -> list[str]:
    items = [item.strip() for item in text.split(",")]
    if not all(items):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list such as 1,3 or x,Roughness")
    return items


def _plot_path(text: str) -> str:
    if Path(text).suffix.lower()[1:] not in PLOT_FORMATS:
        raise argparse.ArgumentTypeError(f"'{text}' must end in .{', .'.join(PLOT_FORMATS)}")
    return text


def _number_or_word(text: str) -> int | str:
    try:
        return int(text)
    except ValueError:
        return text


def _channel_number(text: str) -> bool | int:
    if text and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is not the number of a channel")
    return int(text) if text else True


def spelled_out(words: Sequence[str]) -> list[str]:
    """Rewrite a bare --retrace as --retrace=, so that it does not swallow the name of a file."""
    pairs = zip(words, [*words[1:], ""], strict=False)
    return [
        word + ("=" if word == "--retrace" and not after.isdecimal() else "")
        for word, after in pairs
    ]


def _flag_name(option: Option) -> str:
    return "--" + option.name.replace("_", "-")


def _flag(option: Option, default: object = None) -> dict[str, Any]:
    """What argparse needs to know of an option. A `default` replaces the option's own."""
    default = option.default if default is None else default
    text = option.help[0].lower() + option.help[1:] if option.help[1].islower() else option.help
    flag: dict[str, Any] = {"default": default, "help": text.replace("%", "%%")}
    if isinstance(option, Choice):
        flag["help"] += f" (default: {default})"
        return flag | {"type": _number_or_word, "choices": list(option.choices)}
    if isinstance(option, Length):
        flag["help"] += ". For example 600nm or 30px"
        return flag | {"type": _quantity, "metavar": "LENGTH"}
    if isinstance(option, Typed):
        metavar = option.name.split("_")[-1].upper()
        return flag | {"type": _typed(PARSERS[option.name]), "metavar": metavar}
    if isinstance(option, SwitchOrNumber):
        flag["help"] += ". N is that direction's channel, if it is not found"
        return flag | {"nargs": "?", "type": _channel_number, "metavar": "N"}
    if isinstance(option, Number):
        flag["help"] += f" (default: {option.default:.4g})"
        return flag | {"type": _number, "metavar": "X"}
    return flag | {"action": "store_true"}


def _add_scale(parser: Parser) -> None:
    add = parser.add_argument_group("scale, for files that have none").add_argument
    add("--step", type=_quantity, metavar="LENGTH", help="distance between points, such as 19.5nm")
    add("--xy-unit", type=_unit, default="", metavar="UNIT", help="unit of the x values")
    add("--z-unit", type=_unit, default="", metavar="UNIT", help="unit of the heights")
    add = parser.add_argument_group("scale, for files whose own is wrong").add_argument
    add("--override-scale", action="store_true", help="let the three options above win")
    add("--z-factor", type=_number, default=1.0, metavar="X", help="multiply the heights")


def _add_columns(parser: Parser) -> None:
    parser.add_argument(
        "--columns",
        type=_columns,
        metavar="LIST",
        help="the columns of a table to use, x first: numbers or headings, such as 1,3-5 or x,z",
    )


def _add_outputs(parser: Parser) -> Callable[..., object]:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON, in SI base units")
    add("--csv", metavar="OUT", help="write the table of results")
    add("--curves", metavar="OUT", help="write the ACF and HHCF curves as CSV")
    add("--plot", type=_plot_path, metavar="OUT", help="write a figure: .png, .pdf or .svg")
    add("--gwy", metavar="OUT", help="write graphs and levelled images for Gwyddion")
    return add


def add_files(parser: Parser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file, folder or wildcard")
    parser.add_argument("--recursive", action="store_true", help="search subfolders too")
    _add_reading(parser)


def _add_reading(parser: Parser) -> None:
    _add_columns(parser)
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=TIMEOUT,
        metavar="SECONDS",
        help=f"time each converter gets for one file (default: {TIMEOUT:g})",
    )


def add_measure(parser: Parser) -> None:
    """Add the arguments of the command `measure` to its parser."""
    add_files(parser)
    add = parser.add_argument
    add("--channel", metavar="C", help="a number, a title or 'all' (default: the first height)")
    add("--pool", action="store_true", help="add one result from all the scans")
    add("--jobs", type=count, metavar="N", help="processes (default: all cores)")
    add("--full", action="store_true", help="print each file's report, not a line for each")
    add = parser.add_argument_group("samples").add_argument
    add(
        "--group",
        metavar="HOW",
        help="pool and compare samples: 'folder', or a regular expression for the files' names, "
        "whose brackets hold the sample's name, such as '^(.+?)_'",
    )
    add("--reference", metavar="NAME", help="the sample to compare with (default: the first)")
    add("--trend", action="store_true", help="fit power laws to the numbers in the samples' names")
    add = parser.add_argument_group("analysis").add_argument
    for option in OPTIONS.values():
        add(_flag_name(option), **_flag(option))
    add(
        "--follow-advice",
        action="store_true",
        help="apply the advised options in the same run, and say which they were",
    )
    _add_scale(parser)
    _add_outputs(parser)(
        "--html", metavar="OUT", help="write one page with all results and figures"
    )


def add_compare(parser: Parser) -> None:
    """Add the arguments of the command `compare` to its parser."""
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="the folder with the scans; subfolders are searched too")
    add("--out", metavar="DIR", help="the folder for the results (default: FOLDER/roughness)")
    add(
        "--sheet",
        metavar="FILE",
        help="the sheet of samples, .csv or .xlsx (default: DIR/samples.csv)",
    )
    add(
        "--group",
        metavar="HOW",
        help="how the first sheet finds the samples: 'folder', or a regular expression for the "
        "files' names, such as '^(.+?)_' (default: a guess)",
    )
    add(
        "--reference",
        metavar="NAME",
        help="the sample to compare with (default: a control, or the first)",
    )
    add("--trend", action="store_true", help="require power laws; clear numbers get them anyway")
    add("--json", action="store_true", help="print JSON, in SI base units")
    add("--channel", metavar="C", help="a number or a title (default: the first height)")
    add("--jobs", type=count, metavar="N", help="processes (default: all cores)")
    add(
        "--remember",
        action="store_true",
        help="store these options in DIR/settings.ini, from which later runs start",
    )
    add("--add-new", action="store_true", help="add a guessed row to the sheet for each new file")
    _add_reading(parser)
    add = parser.add_argument_group("analysis, in place of what is chosen").add_argument
    for name, option in OPTIONS.items():
        # A flag that is not given stays out of the arguments, so that the settings can give it.
        flag = _flag(option, COMPARE_OPTIONS.get(name))
        flag["default"] = argparse.SUPPRESS
        add(_flag_name(option), **flag)
    _add_scale(parser)


def add_refit(parser: Parser) -> None:
    """Add the arguments of the command `refit` to its parser."""
    parser.add_argument("file", metavar="ACF_FILE")
    _add_columns(parser)
    add = parser.add_argument_group("analysis").add_argument
    add("--samples", type=count, required=True, metavar="N", help="points in a full row")
    add("--degree", type=int, choices=range(MAX_DEGREE + 1), required=True, help="levelling used")
    add("--profiles", type=count, metavar="N", help="independent profiles, for intervals")
    for option in (option for option in OPTIONS.values() if option.group == CORRECTION):
        add(_flag_name(option), **_flag(option))
    _add_scale(parser)
    _add_outputs(parser)


def options_of(arguments: argparse.Namespace) -> Options:
    """The analysis options among the arguments."""
    chosen = {name: value for name, value in vars(arguments).items() if name in OPTIONS}
    if chosen.get("cutoff"):
        factor, unit = parse_unit(arguments.cutoff[1])
        chosen |= {"cutoff": arguments.cutoff[0] * factor, "cutoff_unit": unit or None}
    for name in PARSERS:
        chosen |= chosen.get(name) or {}
    return Options(**chosen)


def build_parser() -> Parser:
    """The parser of every command."""
    parser = Parser(prog="acfcorr", description="Roughness, corrected for line levelling.")
    parser.add_argument("--version", action="version", version=f"acfcorr {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> Parser:
        # Abbreviations would break when a later release adds an option.
        return commands.add_parser(name, help=text, description=text, allow_abbrev=False)

    add_measure(command("measure", "measure sigma and T of scans and profiles"))
    add_compare(command("compare", "compare the samples in a folder, and write a report"))
    add_refit(command("refit", "correct an ACF in a .gwy file or a text file"))
    add_files(command("channels", "list the channels of files"))
    gui = command("gui", "open a window with the options, graphs and results")
    gui.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a scan or a profile to open, or a folder to compare",
    )
    demo = command("demo", "measure a simulated surface of known roughness, and plot it")
    demo.add_argument("--seed", type=count, default=1, help="another number gives another surface")
    demo.add_argument(
        "--experiment",
        nargs="?",
        const="films",
        metavar="FOLDER",
        help="write a small simulated experiment to try `compare` on (default: films)",
    )
    install = command("install", "add the menu actions to Gwyddion")
    install.add_argument("--python2", metavar="PATH", help="pygwy's Python 2.7, if it is not found")
    command("uninstall", "take the menu actions out of Gwyddion")
    return parser
