"""The class of `Problem.matrix`. It has its own module so that SciPy is imported only if a plugin asks for A."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix  # type: ignore[import]


class CountedMatrix(csr_matrix):  # type: ignore[misc]
    """A problem's A, whose products with vectors are counted. Those of a matrix derived from it are not."""

    count_products: Callable[[int], None] | None = None

    def __matmul__(self, other: Any) -> Any:
        return self._counted(super().__matmul__(other), other)

    def __mul__(self, other: Any) -> Any:
        return self._counted(super().__mul__(other), other)

    def __reduce__(self) -> tuple[Any, ...]:
        return csr_matrix, ((self.data, self.indices, self.indptr), self.shape)

    def _counted(self, product: Any, other: Any) -> Any:
        if self.count_products is not None and isinstance(other, np.ndarray) and other.ndim > 0:
            self.count_products(other.size // self.shape[1])
        return product
