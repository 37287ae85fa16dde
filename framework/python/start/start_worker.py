"""Finds this interpreter's shared library and the bridge for it, and then replaces this process with a worker.

The paths, or the reason why they were not found, are passed in the environment. Any Python from 3.7 on must be able to
run this file, so that an unsuitable interpreter gets a clear message.
"""

from __future__ import annotations

import os
import sys
import sysconfig
from pathlib import Path

HERE = Path(__file__).resolve().parent


def bridge() -> Path:
    file = HERE / f"bridge{sysconfig.get_config_var('EXT_SUFFIX')}"
    if file.exists():
        return file
    built = " or ".join(f"3.{one.name.split('-')[1][1:]}" for one in sorted(HERE.glob("bridge.cpython-*.so")))
    raise LookupError(
        f"{sys.executable} is Python {sysconfig.get_python_version()}, but splitlab's bridge was built for {built}; "
        f"use an environment of that version, name such an interpreter in SPLITLAB_PYTHON, or install pybind11 and "
        f"build splitlab with -DSPLITLAB_PYTHON={sys.executable}")


def library() -> Path:
    # conda's interpreter is linked statically, and has the shared library beside it all the same.
    name = f"libpython{sysconfig.get_config_var('LDVERSION')}.so.1.0"
    folder = Path(sysconfig.get_config_var("LIBDIR"))
    for place in (folder, folder / (sysconfig.get_config_var("MULTIARCH") or ""), Path(sys.base_prefix, "lib")):
        if (place / name).exists():
            return place / name
    raise LookupError(f"{sys.executable} has no shared library {name}; install the package libpython, or use a Python "
                      "that was built with --enable-shared")


def newer_cxx_library() -> Path | None:
    """The environment's libstdc++, if it is newer than the program's.

    It must then be preloaded: a conda environment's packages need it, and a process keeps the one that it loads first.
    """
    own = Path(sys.base_prefix, "lib", "libstdc++.so.6")
    if not own.exists():
        return None
    with open(f"/proc/{os.getppid()}/maps") as maps:
        programs = [Path(line.split(maxsplit=5)[-1].strip()) for line in maps if "libstdc++.so" in line]
    return own if all(version(own) > version(one) for one in programs) else None


def version(cxx_library: Path) -> list[int]:
    return [int(part) for part in cxx_library.resolve().name.split(".") if part.isdigit()]


def main() -> None:
    try:
        os.environ.update(SPLITLAB_BRIDGE=str(bridge()), SPLITLAB_BRIDGE_LIBRARY=str(library()),
                          SPLITLAB_BRIDGE_INTERPRETER=sys.executable)
        preloaded = newer_cxx_library()
        if preloaded is not None:
            os.environ["LD_PRELOAD"] = f"{os.environ.get('LD_PRELOAD', '')} {preloaded}".strip()
    except LookupError as refusal:
        os.environ["SPLITLAB_BRIDGE_REFUSAL"] = str(refusal)
    worker = HERE.parent / "splitlab-worker"
    os.execv(worker, [str(worker), *sys.argv[1:]])


if __name__ == "__main__":
    main()
