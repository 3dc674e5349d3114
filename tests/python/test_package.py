import ast
import graphlib
import inspect
from pathlib import Path

import ringmarch
from ringmarch import _core


def declared(body):
    targets = (node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", node) for node in body)
    names = (getattr(target, "id", None) or getattr(target, "name", "_") for target in targets)
    return {name for name in names if not name.startswith("_")}


def offered(thing):
    return {name for name in vars(thing) if not name.startswith("_")}


def test_the_stub_names_what_the_extension_has():
    stub = ast.parse(Path(ringmarch.__file__).with_name("_core.pyi").read_text())
    assert declared(stub.body) == offered(_core)
    for node in stub.body:
        if isinstance(node, ast.ClassDef):
            assert declared(node.body) == offered(getattr(_core, node.name))


def test_all_that_is_public_has_a_docstring():
    assert offered(ringmarch) == set(ringmarch.__all__)
    for thing in filter(callable, map(vars(ringmarch).get, ringmarch.__all__)):
        assert thing.__doc__, thing
    for owner in (ringmarch.Results, ringmarch.Trial):
        for name in offered(owner):
            assert getattr(owner, name).__doc__, name
    for keyword in set(inspect.signature(ringmarch.run).parameters) - {"at"}:
        assert f" {keyword}:" in ringmarch.run.__doc__ or f" {keyword}," in ringmarch.run.__doc__


def test_no_modules_import_each_other_even_inside_functions():
    imports = {}
    for file in Path(ringmarch.__file__).parent.glob("_[a-z]*.py"):
        statements = [node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.ImportFrom)]
        imports[file.stem] = {
            f"{node.module}.{alias.name}".split(".")[1]
            for node in statements
            if node.module.split(".")[0] == "ringmarch"
            for alias in node.names
        }
    assert {"_frames", "_plots"} <= imports["_results"]
    graphlib.TopologicalSorter(imports).prepare()
