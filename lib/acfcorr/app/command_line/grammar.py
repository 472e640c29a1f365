"""The command line's grammar. It loads no numerical library, so --help is instant."""

from __future__ import annotations

from ... import __version__
from .measuring_flags import Parser, add_compare, add_files, add_measure, add_refit, count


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
    add_refit(command("refit", "correct an ACF that was exported as text"))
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
