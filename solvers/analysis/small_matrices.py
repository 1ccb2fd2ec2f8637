"""LAPACK without NumPy's wrappers, which take longer than the work itself on a matrix of a few rows."""

import numpy as np
import scipy

from solvers.arrays import Complexes, Floats


def eigenvalues(matrix: Floats) -> Complexes:
    if not matrix.size:
        return np.zeros(0, complex)
    if np.isfinite(matrix).all():
        real, imaginary, _, _, failed = scipy.linalg.lapack.dgeev(matrix, compute_vl=0, compute_vr=0)
        if not failed:
            return np.asarray(real + 1j * imaginary)
    raise np.linalg.LinAlgError("The eigenvalues cannot be found.")


def solution(matrix: Floats, right_side: Floats) -> Floats:
    _, _, answer, singular = scipy.linalg.lapack.dgesv(matrix, right_side)
    if singular:
        raise np.linalg.LinAlgError("The matrix is singular.")
    return np.asarray(answer)
