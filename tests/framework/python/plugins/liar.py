"""A splitting that falsely declares itself Hermitian."""

import numpy as np

import splitlab


@splitlab.splitting("py-liar", hermitian=True)
def running_sums(problem):
    return np.cumsum
