"""Imports each plugin, with the modules beside it, as a package of its own. Two plugins' `helpers.py` then never
meet, and since the folder is not on `sys.path`, no library can import a script that merely lies there."""

import builtins
import functools
import importlib.abc
import importlib.util
import sys
import traceback
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, ClassVar

from .sources import is_beside


class Package:
    all: ClassVar[dict[str, "Package"]] = {}
    note_file: ClassVar[Callable[[str], None]]

    def __init__(self, plugin: Path) -> None:
        self.plugin = plugin
        self.name = f"splitlab_plugin_{len(Package.all)}"
        self.files: set[Path] = set()
        """Those loaded so far."""
        self.builtins = {**vars(builtins), "__import__": self._import}
        self.is_beside = functools.cache(lambda name: is_beside(name, plugin))
        Package.all[self.name] = self
        spec = ModuleSpec(self.name, None, is_package=True)
        spec.submodule_search_locations = [str(plugin.parent)]
        sys.modules[self.name] = importlib.util.module_from_spec(spec)

    def import_plugin(self) -> ModuleType:
        name = f"{self.name}.{self.plugin.stem.replace('.', '_')}"
        loader = _Loader(name, self.plugin, self)
        spec = importlib.util.spec_from_file_location(name, self.plugin, loader=loader)
        assert spec is not None
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        loader.exec_module(module)
        return module

    def _import(self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        top = name.partition(".")[0]
        if level > 0 or not self.is_beside(top):
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self.name}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self.name}.{top}"]


class _Loader(SourceFileLoader):
    def __init__(self, name: str, file: Path, package: Package) -> None:
        super().__init__(name, str(file))
        self._package = package
        package.files.add(file)
        Package.note_file(str(file))

    def get_code(self, fullname: str) -> CodeType:
        """Never from `__pycache__`, which misses an edit that keeps the file's size within one second."""
        code: CodeType = compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)
        return code

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._package.builtins
        super().exec_module(module)


def _calling_package() -> Package | None:
    scopes = [frame.f_builtins for frame, _ in traceback.walk_stack(None) if "importlib" not in frame.f_code.co_filename
              and frame.f_globals is not globals()][:1]
    return next((one for one in Package.all.values() for scope in scopes if scope is one.builtins), None)


class Finder(importlib.abc.MetaPathFinder):
    """For the modules of these packages."""

    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        package = Package.all.get(fullname.partition(".")[0])
        # `importlib.import_module` goes round a module's `__import__`.
        if path is None and (caller := _calling_package()) is not None and caller.is_beside(fullname):
            package, path = caller, [str(caller.plugin.parent)]
        if package is None or (spec := PathFinder.find_spec(fullname, path)) is None:
            return None
        if spec.origin is not None and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(fullname, Path(spec.origin), package)
        return spec
