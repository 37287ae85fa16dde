"""Measures series of systems and the race of `recommend`, and prints the tables as Markdown.

The one argument is the program cholmod-steps. The sides of each table take turns, and its times are medians.
"""
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import scipy.io  # type: ignore[import]
import scipy.sparse  # type: ignore[import]

import splitlab

ROUNDS, STEPS, CELLS = 5, 50, 317
# The size of a time step, in units of the square of the mesh width.
COURANT = 100
RACES = ["poisson cells=512", "fem-diffusion cells=500", "fem-diffusion dim=3 cells=58", "elasticity cells=316",
         "elasticity dim=3 cells=32", "stokes cells=224", "convection-diffusion cells=500 peclet=1000"]

# The figures of one turn, by the headings of their columns.
Figures = dict[str, float]


def print_table(title: str, note: str, sides: Mapping[str, Callable[[], Figures]]) -> None:
    turns = [{name: side() for name, side in sides.items()} for _ in range(ROUNDS)]
    headings = list(dict.fromkeys(heading for figures in turns[0].values() for heading in figures))
    print(f"### {title}\n\n| Method | {' | '.join(headings)} |\n|---|{'--:|' * len(headings)}")
    for name, first in turns[0].items():
        cells = [f"{median(turn[name][key] for turn in turns):.4g}" if key in first else "" for key in headings]
        print(f"| {name} | {' | '.join(cells)} |")
    print(f"\n{note}\n", flush=True)


def ours(a: Any, f: Any, **method: Any) -> Callable[[], Figures]:
    def turn() -> Figures:
        start = time.perf_counter()
        result = splitlab.solve(a, f, **method)
        wall = time.perf_counter() - start
        if not result.converged:
            sys.exit(f"{method}: {result.status}: {result.message}")
        return {"seconds": round(result.row["seconds"], 3), "set-up": round(result.row["setup_seconds"], 3),
                "steps": result.row["iterations"], "updates": result.metrics["updates"],
                "whole call from Python": round(wall, 2)}
    return turn


def cholmod(kind: str) -> Callable[[], Figures]:
    # CHOLMOD gets one thread and huge pages, as a worker does.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1",
                   "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
    command = [sys.argv[1], "A.mtx", "F.mtx", kind]
    return lambda: {"seconds": round(float(subprocess.check_output(command, env=environment)), 3)}


def measure_series() -> None:
    subprocess.run(f"splitlab export --problem fem-diffusion cells={CELLS} --matrix K.mtx".split(), check=True)
    stiffness = scipy.io.mmread("K.mtx").tocsr()
    stiffness = (stiffness + stiffness.T) / 2
    mass = scipy.sparse.identity(stiffness.shape[0], format="csr") / COURANT
    a = mass + stiffness
    places = np.indices((CELLS - 1, CELLS - 1)).reshape(2, -1, 1) / CELLS
    angles = np.linspace(0, np.pi / 2, STEPS)
    sources = np.exp(-100 * ((places[0] - 0.5 - np.cos(angles) / 4)**2 + (places[1] - 0.5 - np.sin(angles) / 4)**2))
    f = a @ splitlab.solve(a, sources, coupling=mass, solver="direct").y
    scipy.io.mmwrite("A.mtx", a, symmetry="symmetric")
    scipy.io.mmwrite("F.mtx", f)

    sides = {f"CHOLMOD alone, {kind}": cholmod(kind) for kind in ("supernodal", "simplicial")}
    sides["`direct`"] = ours(a, f, solver="direct")
    for start in ("zero", "previous", "projected"):
        sides[f"`cg` + `amg`, start `{start}`"] = ours(a, f, solver="cg", splitting="amg", start=start)
    print_table(f"{STEPS} steps of the heat equation", f"Linear elements with {a.shape[0]:,} unknowns, and a source "
                "that moves. CHOLMOD solves for one column at a time, as a time loop must, and checks nothing.", sides)

    matrices = [mass + (1 + 0.02 * k) * stiffness for k in range(10)]
    sides = {"`direct`": ours(matrices, f[:, :10], solver="direct")}
    for splitting, rebuild in (("amg", 1), ("amg", 0), ("ilu", 1), ("ilu", 0)):
        sides[f"`cg` + `{splitting}`, rebuild {rebuild}"] = ours(
            matrices, f[:, :10], solver="cg", splitting=splitting, rebuild=rebuild, start="projected")
    print_table("10 steps whose size grows by 2% each", "The iterative methods start from `projected`.", sides)


def measure_races() -> None:
    print("### The race of `recommend`\n\n| Problem | Unknowns | Winner | Its seconds | Runner-up | Its seconds | "
          "Methods run | Seconds of the race | 20 x winner + 3 |\n|---|--:|---|--:|---|--:|--:|--:|--:|")
    for problem in RACES:
        start = time.perf_counter()
        command = ["splitlab", "recommend", "--json", "--quiet", "--problem", *problem.split()]
        ranking = json.loads(subprocess.check_output(command))
        wall, (best, second) = time.perf_counter() - start, ranking[:2]
        behind = f"{second['method']} | {second['seconds']:.3g}" if second["status"] == "converged" else " | "
        print(f"| {problem} | {best['unknowns']:,} | {best['method']} | {best['seconds']:.3g} | {behind} | "
              f"{len(ranking)} | {wall:.1f} | {20 * best['seconds'] + 3:.1f} |", flush=True)
    print("\nEach race ran once. Its time includes assembling the problem anew for every run.")


if __name__ == "__main__":
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"One thread of an {model[1] if model else platform.machine()}; medians of {ROUNDS} turns.\n")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        measure_series()
        measure_races()
