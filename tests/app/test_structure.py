"""The rules of docs/contributing.md on how the package is laid out."""

import ast
import graphlib
import re
from importlib.util import resolve_name
from pathlib import Path

import acfcorr
from reference import ROOT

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
    graph = {name: set(imported_by(name)) for name in MODULES}
    # The one exception: a result, a row and an experiment show themselves through report/.
    for name in "core.quantity", "measuring.rows", "experiment.records":
        graph["acfcorr." + name] = {m for m in graph["acfcorr." + name] if ".report." not in m}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("acfcorr.core.scan") < order.index("acfcorr.app.cli")


def test_no_two_rooms_of_the_core_import_each_other():
    rooms = {}
    for name in MODULES:
        if name.startswith("acfcorr.core."):
            used = {other.split(".")[2] for other in imported_by(name) if ".core." in other}
            rooms.setdefault(name.split(".")[2], set()).update(used - {name.split(".")[2]})
    order = list(graphlib.TopologicalSorter(rooms).static_order())
    assert order.index("correct") < order.index("checks") < order.index("assembly")


def unused_imports(source):
    """ruff does not read type comments, so it cannot check the modules that have them."""
    nodes = list(ast.walk(ast.parse(source)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    for text in re.findall(r"# type:(.*)|^__all__ = (\[[^]]*)", source, re.M):
        used.update(re.findall(r"\w+", " ".join(text)))
    imported = [
        (alias.asname or alias.name).partition(".")[0]
        for node in nodes
        if isinstance(node, ast.Import | ast.ImportFrom)
        and getattr(node, "module", "") != "__future__"
        and "noqa: F401" not in source.splitlines()[node.lineno - 1]
        for alias in node.names
        if alias.asname != alias.name
    ]
    return [name for name in imported if name not in used]


def test_no_import_is_unused():
    assert unused_imports("import os, re\nfrom a import B, C\nx = re  # type: B") == ["os", "C"]
    # mock_gwy/gwy.py imports names in order to offer them, as the real module does.
    mocks = [path for path in Path(ROOT, "mock_gwy").glob("*.py") if path.stem != "gwy"]
    paths = [*MODULES.values(), Path(ROOT, "install.py"), *mocks]
    found = [(str(path), unused_imports(path.read_text("utf-8"))) for path in paths]
    assert [pair for pair in found if pair[1]] == []
