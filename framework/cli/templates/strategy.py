import splitlab


@splitlab.strategy("@NAME@")
class LaggedDescent:
    """Steepest descent's step, taken one iteration late: the rule of Barzilai and Borwein."""

    def __init__(self, scheme: splitlab.Scheme):
        if not scheme.hermitian:
            raise splitlab.Unsupported("lagged descent needs Hermitian A and B")
        self.earlier: float | None = None

    def next(self, products: splitlab.Products) -> float:
        """The tau of y' = y + tau v, where v = B^-1 r and r = f - A y."""
        curvature = products.av_v()
        if curvature <= 0:
            raise splitlab.Breakdown(f"A is indefinite or singular: (A v, v) = {curvature}")
        steepest = products.r_v() / curvature
        tau, self.earlier = self.earlier or steepest, steepest
        return tau
