"""The rules of docs/contributing.md on how the package is laid out."""

import ast
import graphlib
from importlib.util import resolve_name
from pathlib import Path

import acfcorr

PACKAGE = Path(acfcorr.__file__).parent
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}


def imported_by(name):
    """Also those imported inside functions or for type comments alone."""
    for node in ast.walk(ast.parse(MODULES[name].read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            target = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
            yield from {target, *(f"{target}.{alias.name}" for alias in node.names)} & {*MODULES}


def test_no_imports_go_round_in_a_circle():
    order = list(graphlib.TopologicalSorter({m: [*imported_by(m)] for m in MODULES}).static_order())
    assert order.index("acfcorr.core.scan") < order.index("acfcorr.app.cli")


def test_no_two_rooms_of_the_core_import_each_other():
    rooms = {}
    for name in MODULES:
        if name.startswith("acfcorr.core."):
            used = {other.split(".")[2] for other in imported_by(name) if other.count(".") > 1}
            rooms.setdefault(name.split(".")[2], set()).update(used - {name.split(".")[2]})
    order = list(graphlib.TopologicalSorter(rooms).static_order())
    assert order.index("correct") < order.index("judge") < order.index("report")
