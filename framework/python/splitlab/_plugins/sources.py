"""Inspects a plugin's source without running it, to find its decorators and the files that it depends on."""

import ast
import importlib.machinery
import inspect
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path

_DECORATORS = ("problem", "splitting", "strategy", "solver")
_NEVER_BESIDE = sys.stdlib_module_names | {"splitlab", "numpy", "scipy"}
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")


def declares_components(tree: ast.AST) -> bool:
    """Whether a class or a function has one of splitlab's decorators, under whatever name it was imported."""
    spellings, used = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            spellings |= {f"{one.asname or one.name}.{kind}" for one in node.names if one.name == "splitlab"
                          for kind in _DECORATORS}
        elif isinstance(node, ast.ImportFrom) and node.module == "splitlab":
            spellings |= {one.asname or kind for one in node.names for kind in _DECORATORS if one.name in (kind, "*")}
        elif isinstance(node, (ast.ClassDef, ast.FunctionDef)):
            used |= {ast.unparse(one.func if isinstance(one, ast.Call) else one) for one in node.decorator_list}
    return not spellings.isdisjoint(used)


def _module_file(stem: Path) -> Path | None:
    suffixes = [*importlib.machinery.EXTENSION_SUFFIXES, ".py"]
    files = [stem / "__init__.py", *(stem.parent / (stem.name + suffix) for suffix in suffixes)]
    return next((file for file in files if file.is_file()), None)


def is_beside(name: str, plugin: Path) -> bool:
    """Whether `import name` means a module in the plugin's folder. A plugin pyamg.py gets the installed `pyamg`."""
    if not name or name in _NEVER_BESIDE:
        return False
    if (file := _module_file(plugin.parent / name)) is not None and file != plugin:
        return True
    is_here = file is not None or (plugin.parent / name).is_dir()
    return is_here and name not in sys.modules and importlib.machinery.PathFinder.find_spec(name) is None


def is_installed(file: Path) -> bool:
    """Whether the file belongs to Python or to an installed package, and so is not the user's own."""
    return file.is_relative_to(_STANDARD_LIBRARY) or not {"site-packages", "dist-packages"}.isdisjoint(file.parts)


def uninstalled_files(modules: Iterable[object]) -> set[Path]:
    names = [inspect.getattr_static(module, "__file__", None) for module in list(modules)]
    files = {Path(name).absolute() for name in names if isinstance(name, str)}
    return {file for file in files if not is_installed(file) and file.is_file()}


def _imports(file: Path) -> Iterator[tuple[int, str]]:
    """Yields the relative level and the dotted name of every import in a file, including those inside functions."""
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((0, one.name) for one in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.level, f"{node.module or ''}.{one.name}".lstrip(".")) for one in node.names)
        elif isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
            if ast.unparse(node.func).endswith(("import_module", "__import__")):
                yield 0, str(node.args[0].value)


def files_imported(plugin: Path, loaded: set[Path]) -> set[Path]:
    """The plugin, the files `loaded` with it, and the modules beside it that any of these may import."""
    found = {plugin, *loaded}
    waiting = list(found)
    while waiting:
        importer = waiting.pop()
        for level, name in _imports(importer) if importer.suffix == ".py" else ():
            parts = name.split(".")
            if level >= len(importer.parents) or (level == 0 and not is_beside(parts[0], plugin)):
                continue
            stem = importer.parents[level - 1] if level else plugin.parent
            for part in parts:
                if (file := _module_file(stem := stem / part)) is not None and file not in found:
                    found.add(file)
                    waiting.append(file)
    return found
