import scipy.sparse.linalg  # type: ignore[import]

import splitlab


@splitlab.splitting("spilu", complex=True)
class SuperLU:
    """SciPy's spilu: SuperLU's incomplete factorisation with a threshold."""

    def __init__(self, problem: splitlab.Problem, drop: float = 1e-4, fill: float = 10):
        self.apply = scipy.sparse.linalg.spilu(problem.matrix.tocsc(), drop_tol=drop, fill_factor=fill).solve
