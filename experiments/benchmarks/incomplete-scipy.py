"""Usage: incomplete-scipy.py MATRIX...

Times GMRES(50) with `ilut` against SciPy's with `spilu`: set-up plus solve, on one thread, for f = A times ones, to a
true relative residual of 1e-8. `spilu` runs with its defaults, whose drop tolerance is that of `ilut`, and with
minimum degree on A + A^T; the faster counts.
"""
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np  # noqa: E402
import scipy.io  # type: ignore  # noqa: E402
import scipy.sparse.linalg as linalg  # type: ignore  # noqa: E402

TOLERANCE = 1e-8
RESTART = 50
MOST_STEPS = 1000


class Timed(NamedTuple):
    seconds: float
    steps: int
    fill: float


def by_ilut(file: Path) -> Timed:
    command = ["splitlab", "solve", "--problem", "matrix", f"file={file}", "--splitting", "ilut", "--solver", "gmres",
               f"restart={RESTART}", "--max-iterations", str(MOST_STEPS), "--json"]
    row = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return Timed(row["seconds"], row["iterations"], row["metrics"]["fill"])


def by_spilu(a: scipy.sparse.csr_matrix, ordering: str) -> Timed:
    """Infinitely slow where it fails."""
    f, by_columns = a @ np.ones(a.shape[0]), a.tocsc()
    residuals: list[float] = []
    start = time.perf_counter()
    try:
        factors = linalg.spilu(by_columns, permc_spec=ordering)
    except RuntimeError:
        return Timed(np.inf, 0, 0)
    on_the_right = linalg.LinearOperator(a.shape, lambda x: a @ factors.solve(x), dtype=a.dtype)
    z, _ = linalg.gmres(on_the_right, f, None, TOLERANCE, RESTART, MOST_STEPS // RESTART, atol=0,
                        callback=residuals.append, callback_type="pr_norm")
    y = factors.solve(z)
    seconds = time.perf_counter() - start
    solved = np.linalg.norm(f - a @ y) <= TOLERANCE * np.linalg.norm(f)
    return Timed(seconds if solved else np.inf, len(residuals), factors.nnz / a.nnz)


def main() -> None:
    heads = "".join(f"{name + ' s':>10}{'steps':>7}{'fill':>6}" for name in ("ilut", "spilu"))
    print(f"{'matrix':12}{'rows':>9}{heads}  times faster")
    for file in map(Path, sys.argv[1:]):
        a = scipy.io.mmread(file).tocsr()
        ours, theirs = by_ilut(file), min(by_spilu(a, ordering) for ordering in ("COLAMD", "MMD_AT_PLUS_A"))
        figures = "".join(f"{side.seconds:10.3g}{side.steps:7}{side.fill:6.1f}" for side in (ours, theirs))
        print(f"{file.stem:12}{a.shape[0]:9}{figures}{theirs.seconds / ours.seconds:14.1f}", flush=True)


if __name__ == "__main__":
    main()
