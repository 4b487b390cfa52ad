"""The package keeps to the plan in docs/architecture.md."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pennylane_tsaikuo

ROOT = Path(pennylane_tsaikuo.__file__).parent
FILES = {path.relative_to(ROOT).with_suffix("").parts: path for path in ROOT.rglob("*.py")}


def imports(module):
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                ways = (*base, alias.name), (*base, alias.name, "__init__"), base, (*base, "__init__")
                yield next(way for way in ways if way in FILES)


def test_there_is_no_circle_of_modules_or_of_folders():
    modules, folders = TopologicalSorter(), TopologicalSorter()
    for module in FILES:
        modules.add(module, *(used := set(imports(module))))
        folders.add(module[0], *{other[0] for other in used} - {module[0]})
    # A circle has no order, and the error names its members.
    assert len(list(modules.static_order())) == len(FILES) and list(folders.static_order())[-1] == "__init__"


def test_no_folder_is_crowded():
    for folder in {path.parent for path in FILES.values()}:
        assert len(list(folder.glob("*.py"))) <= (8 if folder == ROOT else 12), folder


def test_only_one_folder_imports_pennylane():
    for module, path in FILES.items():
        lines = [line.split() for line in path.read_text(encoding="utf-8").splitlines()]
        used = {words[1].partition(".")[0] for words in lines if words[1:] and words[0] in ("import", "from")}
        assert module[0] == "quantum" or "pennylane" not in used, module
