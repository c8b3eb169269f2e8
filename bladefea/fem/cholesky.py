"""One supernodal Cholesky factorisation (CHOLMOD, as shipped in the cvxopt wheel) for any number of loads."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError

FAST_SOLVER = "CHOLMOD (cvxopt)"
SLOW_SOLVER = "SuperLU (SciPy)"
_SINGULAR = "The stiffness matrix is singular: a part of the model is not held."


@cache
def solver_name() -> str:
    try:
        import cvxopt.cholmod  # noqa: F401
    except (ImportError, OSError):
        return SLOW_SOLVER
    return FAST_SOLVER


def factorise(stiffness: sparse.bsr_array, fixed: Bools, groups: Ints | None = None) -> Callable[[Floats], Floats]:
    """Returns a function from forces (unknowns, loads) to displacements, which are zero where `fixed`.

    `groups` numbers the nodes that lie over one another in a layered mesh. Ordering those as one
    halves the time of the factorisation.
    """
    order = None if groups is None else (3 * _minimum_degree(stiffness, groups)[:, None] + np.arange(3)).ravel()
    if solver_name() == FAST_SOLVER:
        solve = _by_cholmod(_upper_blocks(stiffness, fixed), order)
    else:
        solve = _by_superlu(_upper_blocks(stiffness, fixed))

    def displace(forces: Floats) -> Floats:
        free_forces = np.array(forces.reshape(len(fixed), -1), dtype=float, order="F")
        free_forces[fixed] = 0
        return solve(free_forces).reshape(forces.shape)

    return displace


def _upper_blocks(stiffness: sparse.bsr_array, fixed: Bools) -> sparse.coo_array:
    """The upper triangle by rows. A fixed unknown keeps only its diagonal, so that nothing needs renumbering."""
    rows = np.repeat(np.arange(len(stiffness.indptr) - 1), np.diff(stiffness.indptr))
    kept = np.flatnonzero(stiffness.indices >= rows)
    rows = rows[kept]
    columns = stiffness.indices[kept]
    blocks = stiffness.data.take(kept, axis=0)
    free = ~fixed.reshape(-1, 3)
    is_held = np.asarray(~free.all(axis=1))
    held = np.flatnonzero(is_held[rows] | is_held[columns])
    diagonal = (rows[held] == columns[held])[:, None, None] & np.eye(3, dtype=bool)
    blocks[held] *= diagonal | (free[rows[held], :, None] & free[columns[held], None, :])
    starts = np.searchsorted(rows, np.arange(len(stiffness.indptr)))
    return sparse.bsr_array((blocks, columns, starts), stiffness.shape).tocsr().tocoo(copy=False)


def _by_cholmod(upper: sparse.coo_array, order: Ints | None) -> Callable[[Floats], Floats]:
    from cvxopt import cholmod, lapack, matrix, spmatrix

    # This BLAS takes its buffer on first use, and crashes if the factor has left no room for it by then.
    lapack.potrf(matrix(np.eye(200)))
    # The upper triangle by rows is the lower one by columns, which is the order that cvxopt takes fastest.
    # It ignores what the diagonal blocks hold beyond that triangle.
    system = spmatrix(upper.data, upper.col.astype(np.int64), upper.row.astype(np.int64), upper.shape)
    del upper
    cholmod.options.update(supernodal=2, nmethods=0 if order is None else 1)
    factor = cholmod.symbolic(system) if order is None else cholmod.symbolic(system, p=matrix(order))
    try:
        cholmod.numeric(system, factor)
    except ArithmeticError:
        raise AnalysisError(_SINGULAR) from None

    def solve(forces: Floats) -> Floats:
        load, unknown = np.nonzero(forces.T)
        if len(load) == 0 or forces.shape[1] == 1:
            solution = matrix(forces)
            cholmod.solve(factor, solution)
            return np.array(solution)
        # This takes four loads through the factor at a time, which halves the time.
        return np.array(matrix(cholmod.spsolve(factor, spmatrix(forces[unknown, load], unknown, load, forces.shape))))

    return solve


def _by_superlu(upper: sparse.coo_array) -> Callable[[Floats], Floats]:
    """The slower solver, for a platform on which cvxopt does not load."""
    whole = (sparse.triu(upper) + sparse.triu(upper, 1).T).tocsc()
    try:
        factor = splu(whole, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise AnalysisError(_SINGULAR) from None
    return lambda forces: np.asarray(factor.solve(forces))


def _minimum_degree(stiffness: sparse.bsr_array, groups: Ints) -> Ints:
    """The nodes in the order to eliminate them. SuperLU is asked only for its ordering of the small graph."""
    rows = np.repeat(groups, np.diff(stiffness.indptr))
    graph = sparse.csc_array((np.ones(len(rows)), (rows, groups[stiffness.indices])))
    dominant = graph + sparse.diags_array(graph.sum(axis=0) + 1)
    position = splu(dominant.tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}).perm_c
    return np.argsort(position[groups], kind="stable")
