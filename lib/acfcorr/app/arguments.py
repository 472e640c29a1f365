"""The command line's grammar. It loads no numerical library, so --help is instant."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from .. import __version__
from ..core.options import CHOICES, DEFAULTS, Options
from ..files.defaults import PLOT_FORMATS, TIMEOUT
from ..report.units import is_known_unit, parse_unit

Parser = argparse.ArgumentParser


def _quantity(text: str) -> tuple[float, str]:
    match = re.fullmatch(r"\s*(\d*\.?\d+(?:[eE][-+]?\d+)?)\s*([^\d\s.,]*)\s*", text)
    if not match or not 0 < float(match[1]) < float("inf"):
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive length, such as 19.5nm")
    return float(match[1]), _unit(match[2])


def _unit(text: str) -> str:
    if text and not is_known_unit(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a known unit, such as nm, um, Å or px")
    return text


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def _seconds(text: str) -> float:
    if not re.fullmatch(r"\d{0,6}\.?\d{1,6}", text) or float(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number of seconds")
    return float(text)


def _plot_path(text: str) -> str:
    if Path(text).suffix.lower()[1:] not in PLOT_FORMATS:
        raise argparse.ArgumentTypeError(f"'{text}' must end in .{', .'.join(PLOT_FORMATS)}")
    return text


def _add_analysis(parser: Parser, from_image: bool) -> None:
    group = parser.add_argument_group("analysis")

    def add_choice(name: str, text: str) -> None:
        default = getattr(DEFAULTS, name)
        group.add_argument(
            f"--{name}",
            type=type(default),
            choices=CHOICES[name],
            default=default,
            help=f"{text} (default: {default})",
        )

    if from_image:
        add_choice("degree", "degree of the polynomial subtracted from each line")
        add_choice("direction", "lines to analyse")
        add_choice("masking", "what to do with the points that the file's mask marks")
    else:
        add = group.add_argument
        add("--samples", type=_count, required=True, metavar="N", help="points in a full row")
        add("--degree", type=int, choices=CHOICES["degree"], required=True, help="levelling used")
        add("--profiles", type=_count, metavar="N", help="independent profiles, for intervals")
    add_choice("method", "how to correct; 'standard' does not")
    add_choice("model", "shape of the ACF")
    group.add_argument(
        "--threshold",
        type=float,
        default=DEFAULTS.threshold,
        metavar="X",
        help="T is where the ACF falls to this share (default: 1/e; ISO 25178: 0.2)",
    )
    group.add_argument(
        "--cutoff",
        type=_quantity,
        metavar="LENGTH",
        help="longest lag used, such as 600nm or 30px (default: from the zero crossing)",
    )


def _add_scale(parser: Parser) -> None:
    add = parser.add_argument_group("scale, for files that have none").add_argument
    add("--step", type=_quantity, metavar="LENGTH", help="distance between points, such as 19.5nm")
    add("--xy-unit", type=_unit, default="", metavar="UNIT", help="unit of the x values")
    add("--z-unit", type=_unit, default="", metavar="UNIT", help="unit of the heights")


def _add_outputs(parser: Parser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON, in SI base units")
    add("--csv", metavar="OUT", help="write the table of results")
    add("--curves", metavar="OUT", help="write the ACF and HHCF curves as CSV")
    add("--plot", type=_plot_path, metavar="OUT", help="write a figure: .png, .pdf or .svg")
    add("--gwy", metavar="OUT", help="write graphs and levelled images for Gwyddion")


def _add_files(parser: Parser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file or a folder")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=TIMEOUT,
        metavar="SECONDS",
        help=f"time the converter gets for one file (default: {TIMEOUT:g})",
    )


def build_parser() -> Parser:
    """The parser of every command."""
    parser = Parser(prog="acfcorr", description="Roughness, corrected for line levelling.")
    parser.add_argument("--version", action="version", version=f"acfcorr {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> Parser:
        # Abbreviations would break when a later release adds an option.
        return commands.add_parser(name, help=text, description=text, allow_abbrev=False)

    measure = command("measure", "measure sigma and T of scans and profiles")
    _add_files(measure)
    measure.add_argument(
        "--channel", metavar="C", help="a number, a title or 'all' (default: the first height)"
    )
    measure.add_argument("--pool", action="store_true", help="add one result from all the scans")
    measure.add_argument("--jobs", type=_count, metavar="N", help="processes (default: all cores)")
    refit = command("refit", "correct an ACF that was exported as text")
    refit.add_argument("file", metavar="ACF_FILE")
    for each in (measure, refit):
        _add_analysis(each, from_image=each is measure)
        _add_scale(each)
        _add_outputs(each)
    _add_files(command("channels", "list the channels of files"))
    demo = command("demo", "measure a simulated surface of known roughness, and plot it")
    demo.add_argument("--seed", type=_count, default=1, help="another number gives another surface")
    install = command("install", "add the menu actions to Gwyddion")
    install.add_argument("--python2", metavar="PATH", help="pygwy's Python 2.7, if it is not found")
    command("uninstall", "take the menu actions out of Gwyddion")
    return parser


def options_of(arguments: argparse.Namespace) -> Options:
    """The analysis options among the arguments."""
    chosen = {name: value for name, value in vars(arguments).items() if name in vars(DEFAULTS)}
    if arguments.cutoff:
        factor, unit = parse_unit(arguments.cutoff[1])
        chosen |= {"cutoff": arguments.cutoff[0] * factor, "cutoff_unit": unit or None}
    return Options(**chosen)
