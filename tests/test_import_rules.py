"""The table in docs/architecture.md.

Import linters cannot follow the mapping of folders into one package, so this reads the source itself.
"""

import ast
import importlib.util
import sys

import pytest
from helpers import ROOT

MAY_IMPORT = {
    "data": set(),
    "evaluator": {"data"},
    "meshing": {"evaluator"},
    "solving": {"meshing", "evaluator"},
    "fitting": {"evaluator"},
    "pipeline": {"evaluator", "data", "meshing", "solving", "fitting"},
    "reporting": {"evaluator", "data", "meshing", "solving", "fitting", "pipeline"},
    "cli": {"evaluator", "data", "meshing", "solving", "fitting", "pipeline", "reporting"},
}
# What the evaluator may import inside a call: SciPy, and the reader of the [excel] extra.
ON_DEMAND = {"scipy", "openpyxl"}


def imports(source, package):
    """Each imported name, and whether it is loaded with the module. Names given to `require` count too."""
    tree = ast.parse(source)
    inner = {id(n) for f in ast.walk(tree) if isinstance(f, ast.FunctionDef) for n in ast.walk(f)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, id(node) not in inner) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ((f"{module}.{alias.name}", id(node) not in inner) for alias in node.names)
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require":
            yield node.args[0].value if isinstance(node.args[0], ast.Constant) else "weightfn", False


def breaches(folder, source, package):
    for name, at_once in imports(source, package):
        top, second, *_ = [*name.split("."), ""]
        if top == "weightfn":
            if (second if second in MAY_IMPORT else "evaluator") not in {folder, *MAY_IMPORT[folder]}:
                yield name
        elif folder == "evaluator" and top not in {"numpy", *sys.stdlib_module_names}:
            yield from [name] if at_once or top not in ON_DEMAND else []


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(folder):
    root = ["weightfn"] if folder == "evaluator" else ["weightfn", folder]
    found = [
        f"{file.name}: {name}"
        for file in (ROOT / folder).rglob("*.py")
        for name in breaches(
            folder, file.read_text("utf-8"), ".".join([*root, *file.parent.relative_to(ROOT / folder).parts])
        )
    ]
    assert found == []


@pytest.mark.parametrize(
    ("folder", "source"),
    [
        ("evaluator", "import scipy.sparse"),
        ("evaluator", "def f():\n    from . import meshing"),
        ("fitting", "from weightfn.solving.model import Model"),
        ("pipeline", "require('weightfn.reporting.plots', 'plot')"),
    ],
)
def test_a_breach_is_seen(folder, source):
    assert list(breaches(folder, source, "weightfn"))
