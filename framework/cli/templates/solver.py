import numpy as np

import splitlab


@splitlab.solver("@NAME@", complex=True)
class Orthomin:
    """Vinsome's Orthomin(1), preconditioned on the right."""

    def __init__(self, setup: splitlab.Setup):
        self.a, self.inverse_b = setup.matrix, setup.splitting

    def solve(self, f: splitlab.Vector, y: splitlab.Vector, monitor: splitlab.Monitor) -> None:
        r, p, ap, square = f - self.a @ y, np.zeros_like(y), np.zeros_like(y), 1.0
        while monitor.proceed(y, residual=float(np.linalg.norm(r))):
            v = self.inverse_b @ r
            av = self.a @ v
            beta = np.vdot(ap, av) / square
            p, ap = v - beta * p, av - beta * ap
            if (square := float(np.vdot(ap, ap).real)) == 0:
                raise splitlab.Breakdown("the search direction is in the null space of A")
            tau = np.vdot(ap, r) / square
            y += tau * p
            r -= tau * ap
