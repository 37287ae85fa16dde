from typing import Annotated

import splitlab


@splitlab.splitting("@NAME@", hermitian=True, complex=True)
class JacobiSweeps:
    """A fixed number of Jacobi sweeps."""

    def __init__(self, problem: splitlab.Problem, sweeps: Annotated[int, "how many", splitlab.Range(at_least=1)] = 3):
        self.a, self.sweeps = problem.matrix, sweeps  # a SciPy CSR matrix
        self.diagonal: splitlab.Vector = self.a.diagonal()
        if not self.diagonal.all():
            raise splitlab.Breakdown("A has a zero on its diagonal")

    def apply(self, x: splitlab.Vector) -> splitlab.Vector:
        """B^-1 x: sweeps for A y = x, from y = 0. An odd number keeps B positive definite."""
        y: splitlab.Vector = x / self.diagonal
        for _ in range(self.sweeps - 1):
            y += (x - self.a @ y) / self.diagonal
        return y
