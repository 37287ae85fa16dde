"""Imports each plugin, with the modules beside it, as a package of its own. So two plugins may each have a
`helpers.py`, and since their folders are not on `sys.path`, no library can import a script that merely lies there."""

import builtins
import functools
import importlib.abc
import importlib.util
import sys
import traceback
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader, SourcelessFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

from .. import _program
from .sources import is_beside, is_installed

ROOT = "splitlab_plugins"
"""The package that holds the plugins' packages. It is the one module in the folder `on_path`."""


class Package:
    """The package of one plugin. Its modules get an `__import__` that looks in the plugin's folder first."""

    all: ClassVar[dict[str, "Package"]] = {}

    def __init__(self, plugin: Path, name: str) -> None:
        self.plugin = plugin
        self.name = name
        self.module_name = f"{name}.{plugin.stem.replace('.', '_')}"
        self.files: set[Path] = set()
        """The files of this package that have been loaded so far."""
        self.builtins = {**vars(builtins), "__import__": self._import}
        self.is_beside = functools.cache(lambda name: is_beside(name, plugin))
        Package.all[name] = self

    @classmethod
    def add(cls, plugin: Path) -> "Package":
        package = cls(plugin, f"{ROOT}.plugin_{len(cls.all)}")
        # The processes of a pool start afresh but inherit `sys.path`. This entry tells them the package's file.
        sys.path.append(f"{package.name}={plugin}")
        return package

    @classmethod
    def holding(cls, module: str) -> "Package | None":
        name = ".".join(module.split(".")[:2])
        if name.startswith(f"{ROOT}.") and name not in cls.all:
            for entry in sys.path:
                if plugin := str(entry).partition(f"{name}=")[2]:
                    return cls(Path(plugin), name)
        return cls.all.get(name)

    def _import(self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        top = name.partition(".")[0]
        if level > 0 or not self.is_beside(top):
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self.name}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self.name}.{top}"]


class _Loader(SourceFileLoader):
    """Loads a plugin or a module beside it, and gives it its package's `__import__`."""

    def __init__(self, name: str, file: Path, package: Package) -> None:
        super().__init__(name, str(file))
        self._package = package
        package.files.add(file)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._package.builtins
        super().exec_module(module)


def _calling_package() -> Package | None:
    # The caller is the innermost frame outside importlib and this module. A plugin is known by its own builtins.
    scopes = [frame.f_builtins for frame, _ in traceback.walk_stack(None) if "importlib" not in frame.f_code.co_filename
              and frame.f_globals is not globals()][:1]
    return next((one for one in Package.all.values() for scope in scopes if scope is one.builtins), None)


class _Finder(importlib.abc.MetaPathFinder):
    """Finds the plugins' packages and the modules in them."""

    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        package = Package.holding(fullname)
        # `importlib.import_module` bypasses a module's `__import__`, so look at who is calling.
        if path is None and (caller := _calling_package()) is not None and caller.is_beside(fullname):
            package, path = caller, [str(caller.plugin.parent)]
        if package is None:
            return None
        if fullname == package.name:
            folder = ModuleSpec(fullname, None, is_package=True)
            folder.submodule_search_locations = [str(package.plugin.parent)]
            return folder
        if fullname == package.module_name:
            loader = _Loader(fullname, package.plugin, package)
            return importlib.util.spec_from_file_location(fullname, package.plugin, loader=loader)
        spec = PathFinder.find_spec(fullname, path)
        if spec is not None and spec.origin is not None and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(fullname, Path(spec.origin), package)
        return spec


def note_file(file: str, /) -> None:
    """Makes a file part of what the results depend on. A worker replaces it with the host's function."""


def _watch(loader: Any) -> None:
    """Patches a loader class so that it passes each of the user's own files to `note_file` when it is imported."""
    usual_code = loader.get_code

    def get_code(self: Any, fullname: str) -> Any:
        if is_installed(Path(self.path)) and not isinstance(self, _Loader):
            return usual_code(self, fullname)
        note_file(str(Path(self.path).absolute()))
        # Compile the source, because `__pycache__` misses an edit that keeps the file's size and its time in seconds.
        is_source = loader is SourceFileLoader
        return self.source_to_code(self.get_data(self.path), self.path) if is_source else usual_code(self, fullname)

    loader.get_code = get_code


def install() -> None:
    """Prepares this interpreter to import plugins."""
    _program.inside_worker = True
    sys.meta_path.insert(0, _Finder())
    _watch(SourceFileLoader)
    _watch(SourcelessFileLoader)
