import numpy as np

import splitlab

try:
    import pyamg  # type: ignore[import]
except ModuleNotFoundError:
    pyamg = None


@splitlab.splitting("pyamg", hermitian=True, complex=True)
class SmoothedAggregation:
    """A V-cycle of PyAMG's smoothed aggregation."""

    def __init__(self, problem: splitlab.Problem):
        if pyamg is None:
            raise splitlab.Unsupported("PyAMG is not installed")
        np.random.seed(0)  # PyAMG estimates spectral radii from random vectors.
        symmetry = "hermitian" if problem.hermitian else "nonsymmetric"
        self.apply = pyamg.smoothed_aggregation_solver(problem.matrix, symmetry=symmetry).aspreconditioner().matvec
