"""One supernodal Cholesky factorisation (CHOLMOD, as shipped in the cvxopt wheel) for any number of loads."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError

SOLVER = "CHOLMOD (cvxopt)"


def factorise(stiffness: sparse.bsr_array, fixed: Bools, groups: Ints | None = None) -> Callable[[Floats], Floats]:
    """Returns a function from forces (unknowns, loads) to displacements, which are zero where `fixed`.

    `groups` numbers the nodes that lie over one another in a layered mesh. Ordering those as one
    halves the time of the factorisation.
    """
    from cvxopt import cholmod, matrix, spmatrix

    nodes = np.arange(len(fixed) // 3) if groups is None else _minimum_degree(stiffness, groups)
    unknowns = (3 * nodes[:, None] + np.arange(3)).ravel()
    unknowns = unknowns[~fixed[unknowns]]
    lower = sparse.tril(stiffness.tocsr()[unknowns][:, unknowns], format="csc").tocoo()
    system = spmatrix(lower.data, lower.row.astype(int), lower.col.astype(int))
    del lower
    cholmod.options.update(supernodal=2, nmethods=0 if groups is None else 1)
    order = {} if groups is None else {"p": matrix(np.arange(len(unknowns)))}
    factor = cholmod.symbolic(system, **order)
    try:
        cholmod.numeric(system, factor)
    except ArithmeticError:
        raise AnalysisError("The stiffness matrix is singular: a part of the model is not held.") from None

    def solve(forces: Floats) -> Floats:
        solution = matrix(np.asfortranarray(forces[unknowns], dtype=float))
        cholmod.solve(factor, solution)
        displacements = np.zeros(forces.shape)
        displacements[unknowns] = np.asarray(solution).reshape(len(unknowns), *forces.shape[1:])
        return displacements

    return solve


def _minimum_degree(stiffness: sparse.bsr_array, groups: Ints) -> Ints:
    """The nodes in the order to eliminate them. SuperLU is asked only for its ordering of the small graph."""
    rows = np.repeat(groups, np.diff(stiffness.indptr))
    graph = sparse.csc_array((np.ones(len(rows)), (rows, groups[stiffness.indices])))
    dominant = graph + sparse.diags_array(graph.sum(axis=0) + 1)
    position = splu(dominant.tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}).perm_c
    return np.argsort(position[groups], kind="stable")
