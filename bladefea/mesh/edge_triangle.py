"""Triangles of any order: their nodes and shape functions."""

import numpy as np

from bladefea.arrays import Floats, Ints


def lattice(order: int) -> Ints:
    """For each node, the weights of the three corners. They add up to `order`."""
    return np.array([(order - i - j, i, j) for i in range(order + 1) for j in range(order + 1 - i)])


def local_nodes(order: int) -> Floats:
    return lattice(order)[:, 1:] / order


def triangle_shapes(order: int, points: Floats) -> tuple[Floats, Floats]:
    """The shape functions (points, nodes) and their slopes (2, points, nodes) at local points (points, 2)."""
    powers = lattice(order)[:, 1:]

    def monomials(at: Floats, exponents: Ints) -> Floats:
        return np.asarray(np.prod(at[:, None] ** np.maximum(exponents, 0), axis=-1))

    to_nodal = np.linalg.inv(monomials(local_nodes(order), powers))
    slopes = [powers @ step * monomials(points, powers - step) for step in np.eye(2, dtype=int)]
    return monomials(points, powers) @ to_nodal, np.array(slopes) @ to_nodal
