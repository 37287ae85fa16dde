"""Usage: incomplete.py MATRIX...

Times `ilu` against PETSc's ILU(k), and GMRES(50) with `ilut` against SciPy's with `spilu`: set-up plus solve, on one
thread, for f = A times ones, to a true relative residual of 1e-8. The peer is the fastest of its settings: ILU and
ICC under CG; SPILU_SETTINGS for `spilu`, whose default drop tolerance is that of `ilut`. The two sides take turns, so
that a slow spell of the machine meets both.
"""
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np  # noqa: E402
import scipy.io  # type: ignore  # noqa: E402
import scipy.sparse.linalg as linalg  # type: ignore  # noqa: E402

TOLERANCE = 1e-8
RESTART = 50
MOST_STEPS = 1000
LEVELS = (0, 1, 3)
# A turn is the median of these, so that no side pays for loading its code or for a cold cache.
REPETITIONS = 3
LEAST_ROUNDS = 5
LEAST_SECONDS = 8

Options = dict[str, object]

# The defaults, and what won on some matrix in a search over ordering, panel size, symmetric mode and fill.
MINIMUM_DEGREE: Options = {"permc_spec": "MMD_AT_PLUS_A"}
SPILU_SETTINGS: list[Options] = [
    {},
    {**MINIMUM_DEGREE, "panel_size": 1},
    {**MINIMUM_DEGREE, "panel_size": 1, "fill_factor": 3},
    {**MINIMUM_DEGREE, "panel_size": 4},
    {**MINIMUM_DEGREE, "panel_size": 4, "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}},
]


class Timed(NamedTuple):
    seconds: float
    steps: int


Side = Callable[[], Timed]


def by_splitlab(file: Path, *method: str) -> Timed:
    command = ["splitlab", "solve", "--problem", "matrix", f"file={file}", *method, "--repetitions",
               str(REPETITIONS), "--max-iterations", str(MOST_STEPS), "--json"]
    row = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return Timed(row["seconds"], row["iterations"])


def once_by_spilu(a: scipy.sparse.csr_matrix, setting: Options) -> Timed:
    """Infinitely slow where it fails."""
    f, by_columns = a @ np.ones(a.shape[0]), a.tocsc()
    residuals: list[float] = []
    start = time.perf_counter()
    try:
        factors = linalg.spilu(by_columns, **setting)
    except RuntimeError:
        return Timed(np.inf, 0)
    on_the_right = linalg.LinearOperator(a.shape, lambda x: a @ factors.solve(x), dtype=a.dtype)
    z, _ = linalg.gmres(on_the_right, f, None, TOLERANCE, RESTART, MOST_STEPS // RESTART, atol=0,
                        callback=residuals.append, callback_type="pr_norm")
    y = factors.solve(z)
    seconds = time.perf_counter() - start
    solved = np.linalg.norm(f - a @ y) <= TOLERANCE * np.linalg.norm(f)
    return Timed(seconds if solved else np.inf, len(residuals))


def by_spilu(a: scipy.sparse.csr_matrix, setting: Options) -> Timed:
    return sorted(once_by_spilu(a, setting) for _ in range(REPETITIONS))[REPETITIONS // 2]


def contests(file: Path) -> Iterator[tuple[str, Side, list[Side]]]:
    """Each method's name, our side, and the peer's settings."""
    a = scipy.io.mmread(file).tocsr()
    solve = partial(by_splitlab, file, "--solver")
    petsc = {"gmres": ["-ksp_pc_side right -pc_type ilu"]}
    if (a != a.T).nnz == 0:
        petsc["cg"] = ["-pc_type ilu", "-pc_type icc"]
    for solver, settings in petsc.items():
        for level in LEVELS:
            yield (f"{solver} + ilu({level})", partial(solve, solver, "--splitting", "ilu", f"level={level}"),
                   [partial(solve, "petsc", f"options=-ksp_type {solver} {setting} -pc_factor_levels {level}")
                    for setting in settings])
    yield ("gmres + ilut", partial(solve, "gmres", f"restart={RESTART}", "--splitting", "ilut"),
           [partial(by_spilu, a, setting) for setting in SPILU_SETTINGS])


def in_turns(ours: Side, settings: list[Side]) -> tuple[list[Timed], list[Timed]]:
    """Our times, and those of the setting with the least median."""
    own: list[Timed] = []
    peers: dict[Side, list[Timed]] = {setting: [] for setting in settings}
    end = time.perf_counter() + LEAST_SECONDS
    while len(own) < LEAST_ROUNDS or time.perf_counter() < end:
        own.append(ours())
        for setting, times in peers.items():
            times.append(setting())
        # Noise cannot explain a factor of 2.
        hopeless = 2 * min(min(times).seconds for times in peers.values())
        peers = {setting: times for setting, times in peers.items() if min(times).seconds <= hopeless}
    return own, min(peers.values(), key=lambda times: median(timed.seconds for timed in times))


def main() -> None:
    print(f"{'matrix':10}{'method':15}{'steps':>6}{'peer':>6}{'seconds':>9}{'peer':>9}"
          "  times faster: median (least..most)")
    for file in map(Path, sys.argv[1:]):
        for name, ours, settings in contests(file):
            own, peer = in_turns(ours, settings)
            ratios = [theirs.seconds / mine.seconds for mine, theirs in zip(own, peer)]
            seconds = "".join(f"{median(timed.seconds for timed in side):9.3g}" for side in (own, peer))
            print(f"{file.stem:10}{name:15}{own[0].steps:6}{peer[0].steps:6}{seconds}"
                  f"  {median(ratios):.2f} ({min(ratios):.2f}..{max(ratios):.2f}) of {len(ratios)} rounds", flush=True)


if __name__ == "__main__":
    main()
