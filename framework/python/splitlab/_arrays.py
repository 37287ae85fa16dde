"""Whatever NumPy and SciPy call a vector or a matrix, in the forms that the program computes with."""

import sys
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

from ._errors import InputError

Vector: TypeAlias = npt.NDArray[Any]
"""One axis of float64 or complex128."""
Scalars: TypeAlias = np.dtype[Any]

REAL: Scalars = np.dtype(np.float64)
COMPLEX: Scalars = np.dtype(np.complex128)


def is_sparse(value: object) -> bool:
    # Without importing SciPy for those who do not use it.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def scalars_of(*types: Scalars) -> Scalars:
    return COMPLEX if any(one.kind == "c" for one in types) else REAL


def as_dense(value: Any, what: str) -> npt.NDArray[Any]:
    if is_sparse(value):
        value = _rows_of(value if value.ndim == 2 else value.reshape(1, -1)).toarray().reshape(value.shape)
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{what} is not an array: {error}") from None
    if array.dtype.kind not in "biufc" or array.ndim == 0:
        found = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise InputError(f"{what} must be a NumPy array or a SciPy sparse matrix of numbers, not {found}")
    return array.astype(scalars_of(array.dtype), copy=False)


def _rows_of(sparse: Any, at_least: Scalars = REAL) -> Any:
    """A new CSR matrix of float64 or complex128, which may share its arrays with `sparse`.

    SciPy's own `astype` will not do: it first sorts and sums the duplicates of its argument, in place and in the old
    type, which may overflow.
    """
    from scipy.sparse import coo_matrix, csr_matrix  # type: ignore[import]

    scalars = scalars_of(sparse.dtype, at_least)
    # Of all the formats, only this one sums its duplicates on the way to CSR.
    if sparse.format == "coo":
        sparse = coo_matrix((sparse.data.astype(scalars, copy=False), (sparse.row, sparse.col)), shape=sparse.shape)
    rows = sparse.tocsr()
    return csr_matrix((rows.data.astype(scalars, copy=False), rows.indices, rows.indptr), shape=rows.shape)


def as_csr(value: Any, what: str, at_least: Scalars = REAL) -> Any:
    """Compressed rows with rising columns and no duplicates. The argument is never changed."""
    from scipy.sparse import csr_matrix

    if not is_sparse(value):
        value = as_dense(value, what)
    if value.ndim != 2:
        raise InputError(f"{what} must be a matrix, but has the shape {value.shape}")
    matrix = _rows_of(value if is_sparse(value) else csr_matrix(value), at_least)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def as_vector(value: Any, size: int, scalars: Scalars, what: str) -> Vector:
    """A contiguous vector, copied only if `value` is not one. A column or a row is taken as a vector."""
    if type(value) is np.ndarray and value.dtype == scalars and value.shape == (size,) and value.flags.c_contiguous:
        return value
    array = np.asarray(value)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{what} must be a vector of numbers, not {'None' if value is None else type(value).__name__}")
    if array.shape not in ((size,), (size, 1), (1, size)):
        raise ValueError(f"{what} must have {size} entries, but has the shape {array.shape}")
    if array.dtype.kind == "c" and scalars == REAL:
        raise TypeError(f"{what} is complex, but the problem is real")
    return np.ascontiguousarray(array.reshape(size), scalars)
