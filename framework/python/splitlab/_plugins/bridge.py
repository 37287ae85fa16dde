"""The functions that the C++ bridge calls to load a plugin, build its components and translate exceptions."""

import ast
import importlib
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._errors import Breakdown, Failure, InputError, Unsupported
from . import importing
from .adapters import ADAPTERS
from .declarations import DECLARED, Declaration
from .importing import Package
from .sources import declares_components, files_imported, uninstalled_files


def start(note_file: Callable[[str], None]) -> None:
    """Prepares the interpreter for plugins. `note_file` tells the host of a file on which the results depend."""
    importing.note_file = note_file
    sys.path.append(str(Path(__file__).parent / "on_path"))
    importlib.import_module(importing.ROOT)
    for file in sorted(Path(__file__).parent.parent.rglob("*.py")):
        note_file(str(file))


def load(path: str) -> list[Declaration]:
    """Imports a plugin's file and returns its components. A file without a decorator is not run."""
    plugin = Path(path)
    if not declares_components(ast.parse(plugin.read_bytes(), path)):
        raise InputError("it is not a plugin, and was not run: nothing in it has a decorator such as "
                         "@splitlab.splitting")
    package = Package.add(plugin)
    known = set(sys.modules)
    declarations: list[Declaration] = vars(importlib.import_module(package.module_name)).get(DECLARED, [])
    loaded = package.files | uninstalled_files(module for name, module in sys.modules.items() if name not in known)
    for file in sorted(files_imported(plugin, loaded)):
        importing.note_file(str(file))
    return declarations


def build(declaration: Declaration, *arguments: Any) -> Any:
    return ADAPTERS[declaration.kind](declaration, *arguments)


def exception_for(status: str, message: str) -> Exception:
    """The Python exception for one that the host has thrown. The status `input` stands for an InputError."""
    if status == "input":
        return InputError(message)
    failure = {"unsupported": Unsupported, "breakdown": Breakdown}.get(status, Failure)(message)
    failure.status = status
    return failure


def _place_of(error: BaseException) -> str | None:
    """The innermost file and line of the traceback that belong to a plugin, and not to a library that it called."""
    if isinstance(error, SyntaxError) and error.filename is not None:
        return f"{error.filename}, line {error.lineno}"
    own = {str(file) for package in Package.all.values() for file in package.files}
    places = [f"{frame.f_code.co_filename}, line {line}" for frame, line in traceback.walk_tb(error.__traceback__)
              if frame.f_code.co_filename in own]
    return places[-1] if places else None


def ending_of(error: BaseException, trace: Any, component_place: str) -> tuple[str, str]:
    """The status and the message with which an exception ends a case. This reverses `exception_for`."""
    if isinstance(error, Failure):
        return error.status, str(error)
    if isinstance(error, InputError):
        return "input", str(error)
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    message = f"{type(error).__name__}: {text}" if text else type(error).__name__
    if place := _place_of(error.with_traceback(trace)) or component_place:
        message += f" ({place})"
    if isinstance(error, ImportError):
        message += f"; the interpreter is {sys.executable}, and SPLITLAB_PYTHON or an active environment picks another"
    return "out_of_memory" if isinstance(error, MemoryError) else "error", message
