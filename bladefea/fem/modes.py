"""Natural frequencies and mode shapes, on the model's own factorisation."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from bladefea.arrays import Floats
from bladefea.errors import AnalysisError, InputError
from bladefea.fem.mass import mass_matrix
from bladefea.fem.model import Model
from bladefea.fem.stiffness import lame


@dataclass(frozen=True, eq=False)
class Mode:
    """`shape` (nodes, 3) is scaled so that its largest displacement has the length 1."""

    frequency_Hz: float
    shape: Floats


def natural_modes(model: Model, count: int = 6) -> list[Mode]:
    """The lowest modes of the body at rest and in air, rising."""
    free = ~model.fixed.ravel()
    size = int(free.sum())
    if not 1 <= count < size:
        raise InputError(f"The number of modes must be 1 to {size - 1}; it is {count}.")
    mass = mass_matrix(model.mesh, model.material)

    def whole(vector: Floats) -> Floats:
        full = np.zeros(len(free))
        full[free] = vector.ravel()
        return full

    stiffness, inertia, flexibility = (
        LinearOperator((size, size), product, dtype=float)
        for product in (
            lambda u: (model.stiffness @ whole(u))[free],
            lambda u: (mass @ whole(u).reshape(-1, 3)).ravel()[free],
            lambda f: model.displace(whole(f)[:, None])[free, 0],
        )
    )
    # A fixed start gives the same answer at every run; a random one is orthogonal to no mode.
    start = np.random.default_rng(0).standard_normal(size)
    try:
        values, vectors = eigsh(stiffness, count, inertia, sigma=0, OPinv=flexibility, v0=start, tol=1e-9)
    except ArpackError:
        raise AnalysisError("The natural modes did not converge. Ask for fewer, or change the mesh.") from None
    return [
        Mode(float(np.sqrt(values[i]) / (2 * np.pi)), _unit_shape(whole(vectors[:, i]).reshape(-1, 3)))
        for i in np.argsort(values)
    ]


def _unit_shape(shape: Floats) -> Floats:
    peak = shape[np.argmax(np.linalg.norm(shape, axis=1))]
    return np.asarray(shape / np.linalg.norm(peak) * np.sign(peak[np.argmax(np.abs(peak))]))


def strain_energy(model: Model, displacement_mm: Floats) -> Floats:
    """Of each element, in Nmm."""
    gradient = model.gauss.gradients.transpose(0, 1, 3, 2) @ displacement_mm[model.mesh.tets][:, None]
    strain = (gradient + gradient.transpose(0, 1, 3, 2)) / 2
    first, shear = lame(1000 * model.material.youngs_modulus_GPa, model.material.poisson)
    density = first / 2 * np.trace(strain, axis1=2, axis2=3) ** 2 + shear * np.sum(strain**2, axis=(2, 3))
    return np.asarray(np.sum(density * model.gauss.volumes, axis=1))
