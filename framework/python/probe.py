"""CMake runs this to learn the paths for building a bridge to this interpreter. It fails if none can be built."""

import importlib.util
import re
import sys
import sysconfig
from pathlib import Path

# The first pybind11 that supports each Python 3.x.
PYBIND11_NEEDED = {11: (2, 10), 12: (2, 11), 13: (2, 13), 14: (3, 0)}


def pybind11_folder() -> Path:
    own = importlib.util.find_spec("pybind11")
    folders = [Path(own.origin).parent / "include"] if own is not None and own.origin is not None else []
    for folder in [*folders, *map(Path, sys.argv[1:])]:
        header = folder / "pybind11/detail/common.h"
        if header.exists():
            version = re.findall(r"#define PYBIND11_VERSION_M(?:AJ|IN)OR (\d+)", header.read_text())
            if tuple(map(int, version)) >= PYBIND11_NEEDED.get(sys.version_info[1], max(PYBIND11_NEEDED.values())):
                return folder
    sys.exit("there is no pybind11 that is new enough for it")


if sys.version_info[1] < min(PYBIND11_NEEDED):
    sys.exit("it is older than 3.11")
if importlib.util.find_spec("numpy") is None:
    sys.exit("it has no NumPy")
if not Path(sysconfig.get_path("include"), "Python.h").exists():
    sys.exit("it has no Python.h")
print(sys.executable, sysconfig.get_config_var("EXT_SUFFIX"), sysconfig.get_path("include"), pybind11_folder(),
      sep=";", end="")
