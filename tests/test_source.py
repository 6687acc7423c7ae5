"""Conventions of the source that no linter checks."""

import ast
from collections import Counter

from cosim.paths import PACKAGE


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = {module_name(path): ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}


def nodes_of(module, kind):
    return [node for node in ast.walk(MODULES[module]) if isinstance(node, kind)]


def names_imported_across_folders():
    """Yield (module, name) for each name that one top-level folder takes from another."""
    for importer in MODULES:
        attributes = {ast.unparse(node) for node in nodes_of(importer, ast.Attribute)}
        for node in nodes_of(importer, ast.ImportFrom):
            if node.module not in MODULES or node.module.split(".")[:2] == importer.split(".")[:2]:
                continue
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                if submodule in MODULES:  # `from cosim.scenario import keys`, then `keys.build`
                    prefix = f"{alias.asname or alias.name}."
                    used = (text for text in attributes if text.startswith(prefix))
                    yield from ((submodule, text.removeprefix(prefix)) for text in used)
                else:
                    yield node.module, alias.name


def definitions(module, name):
    """Yield (full name, node) of a function, or of a class and its public methods."""
    for node in MODULES[module].body:
        if isinstance(node, ast.ImportFrom) and node.module in MODULES.keys() - {module}:
            if name in [alias.name for alias in node.names]:  # it is re-exported
                yield from definitions(node.module, name)
        elif isinstance(node, ast.FunctionDef) and node.name == name:
            yield f"{module}.{name}", node
        elif isinstance(node, ast.ClassDef) and node.name == name:
            yield f"{module}.{name}", node
            for method in node.body:
                if isinstance(method, ast.FunctionDef) and not method.name.startswith("_"):
                    yield f"{module}.{name}.{method.name}", method


def test_no_class_name_is_defined_twice():
    counts = Counter(node.name for module in MODULES for node in nodes_of(module, ast.ClassDef))
    assert "Scenario" in counts
    assert [name for name, count in counts.items() if count > 1] == []


def test_what_another_folder_imports_has_a_docstring():
    shared = [item for use in set(names_imported_across_folders()) for item in definitions(*use)]
    # A name with overloads or a setter has several nodes, of which one needs the docstring.
    documented = {name for name, node in shared if ast.get_docstring(node)}
    assert "cosim.scenario.keys.build" in documented
    assert sorted({name for name, _ in shared} - documented) == []
