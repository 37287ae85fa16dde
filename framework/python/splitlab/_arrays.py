"""Converts any vector or matrix of NumPy or SciPy into the forms that the program computes with."""

import sys
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

from ._errors import InputError

Vector: TypeAlias = npt.NDArray[Any]
"""An array of float64 or complex128, which has one axis unless its use says otherwise."""
Scalars: TypeAlias = np.dtype[Any]

REAL: Scalars = np.dtype(np.float64)
COMPLEX: Scalars = np.dtype(np.complex128)


def is_sparse(value: object) -> bool:
    # SciPy is optional, so it is not imported here. If the user has not imported it, the value is not sparse.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def scalars_of(*types: Scalars) -> Scalars:
    return COMPLEX if any(one.kind == "c" for one in types) else REAL


def as_dense(value: Any, what: str) -> npt.NDArray[Any]:
    if is_sparse(value):
        value = _widened_csr(value if value.ndim == 2 else value.reshape(1, -1)).toarray().reshape(value.shape)
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{what} is not an array: {error}") from None
    if array.dtype.kind not in "biufc" or array.ndim == 0:
        found = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise InputError(f"{what} must be a NumPy array or a SciPy sparse matrix of numbers, not {found}")
    return array.astype(scalars_of(array.dtype), copy=False)


def _widened_csr(sparse: Any, at_least: Scalars = REAL) -> Any:
    """Converts to a new CSR matrix of float64 or complex128, which may share its arrays with `sparse`.

    SciPy's `astype` is avoided, because it first sorts and sums the duplicates of its argument, in place and in the
    old type, which may overflow.
    """
    from scipy.sparse import coo_matrix, csr_matrix  # type: ignore[import]

    scalars = scalars_of(sparse.dtype, at_least)
    # Only COO sums its duplicates on conversion to CSR, so its entries must be widened first.
    if sparse.format == "coo":
        sparse = coo_matrix((sparse.data.astype(scalars, copy=False), (sparse.row, sparse.col)), shape=sparse.shape)
    rows = sparse.tocsr()
    return csr_matrix((rows.data.astype(scalars, copy=False), rows.indices, rows.indptr), shape=rows.shape)


def as_csr(value: Any, what: str, at_least: Scalars = REAL) -> Any:
    """Converts to a CSR matrix with sorted columns and no duplicates. The argument is never changed."""
    from scipy.sparse import csr_matrix

    if not is_sparse(value):
        value = as_dense(value, what)
    if value.ndim != 2:
        raise InputError(f"{what} must be a matrix, but has the shape {value.shape}")
    matrix = _widened_csr(value if is_sparse(value) else csr_matrix(value), at_least)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def as_vector(value: Any, size: int, scalars: Scalars, what: str) -> Vector:
    """Converts a flat array, a column or a row to a contiguous vector, which is copied only if need be."""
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
