from typing import Annotated

import numpy as np
import scipy.sparse  # type: ignore[import]

import splitlab


@splitlab.problem("@NAME@", variables=["h"])
class ReactionDiffusion:
    """Steady reaction and diffusion in a rod.

    -u'' + c u = f on (0, 1) with u = 0 at the ends; f is such that u = x^2 (1 - x) at the nodes.
    """

    def __init__(self, cells: Annotated[int, "number of cells", splitlab.Range(at_least=3)] = 32,
                 reaction: Annotated[float, "the coefficient c", splitlab.Range(at_least=0)] = 1):
        self.h = h = 1 / cells
        x = h * np.arange(1, cells)
        self.matrix = scipy.sparse.diags([-1 / h**2, 2 / h**2 + reaction, -1 / h**2], [-1, 0, 1], (x.size, x.size))
        self.solution = x**2 * (1 - x)
        self.rhs = self.matrix @ self.solution
