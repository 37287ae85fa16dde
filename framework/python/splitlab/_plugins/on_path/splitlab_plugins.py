"""The package under which plugins are imported. A worker puts this folder on `sys.path`, so a process that a plugin
starts with `multiprocessing` or the like comes here when it unpickles one of the plugin's functions."""

import importlib.util
import sys
from pathlib import Path

__path__: list[str] = []

if "splitlab" not in sys.modules:
    # Import the copy of splitlab that this file belongs to, since the environment may not have it installed.
    _spec = importlib.util.spec_from_file_location("splitlab", Path(__file__).parents[2] / "__init__.py")
    assert _spec is not None and _spec.loader is not None
    sys.modules["splitlab"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["splitlab"])

importlib.import_module("splitlab._plugins.importing").install()
