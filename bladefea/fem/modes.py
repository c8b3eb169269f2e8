"""Natural frequencies and mode shapes, on the model's own factorisation."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from bladefea.arguments import as_integer, require_type
from bladefea.arrays import Floats
from bladefea.errors import AnalysisError, InputError
from bladefea.fem.mass import mass_matrix
from bladefea.fem.model import MODEL_ADVICE, Model
from bladefea.fem.stiffness import lame

# The relative accuracy of the eigenvalues, which is far finer than that of any mesh.
_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Mode:
    """One natural mode.

    Attributes:
        frequency_Hz: The natural frequency.
        shape: The displacement of each node, scaled so that the largest has the length 1. Its shape is (nodes, 3).
    """

    frequency_Hz: float
    shape: Floats

    def __repr__(self) -> str:
        return f"<Mode: {self.frequency_Hz:.4g} Hz>"


def natural_modes(model: Model, count: int = 6) -> list[Mode]:
    """The lowest natural modes of the blade, at rest and in air. In water the frequencies are lower.

    Args:
        model: The model from `blade_model`.
        count: The number of modes.

    Returns:
        The modes, from the lowest frequency up. Each has `frequency_Hz`, and a `shape` (nodes, 3) whose largest
        displacement has the length 1.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> bladefea.natural_modes(bladefea.blade_model(mesh, "CU3"), count=2)
        [<Mode: ... Hz>, <Mode: ... Hz>]
    """
    require_type("model", model, Model, MODEL_ADVICE)
    count = as_integer("count", count)
    free = ~model.fixed.ravel()
    size = int(free.sum())
    if not 1 <= count < size:
        raise InputError(f"The number of modes must be 1 to {size - 1}; it is {count}.")
    mass = mass_matrix(model.mesh, model.material)

    def whole(vector: Floats) -> Floats:
        """Values at the free unknowns, filled up with zeros at the fixed ones."""
        full = np.zeros(len(free))
        full[free] = vector.ravel()
        return full

    shape = (size, size)
    stiffness = LinearOperator(shape, lambda u: (model.stiffness @ whole(u))[free], dtype=float)
    inertia = LinearOperator(shape, lambda u: (mass @ whole(u).reshape(-1, 3)).ravel()[free], dtype=float)
    flexibility = LinearOperator(shape, lambda f: model.displace(whole(f)[:, None])[free, 0], dtype=float)
    # The start vector is random, so that it contains every mode. The fixed seed makes every run give the same answer.
    start = np.random.default_rng(0).standard_normal(size)
    try:
        values, vectors = eigsh(stiffness, count, inertia, sigma=0, OPinv=flexibility, v0=start, tol=_TOLERANCE)
    except ArpackError:
        raise AnalysisError("The natural modes did not converge. Ask for fewer, or change the mesh.") from None
    return [
        Mode(float(np.sqrt(values[i]) / (2 * np.pi)), _unit_shape(whole(vectors[:, i]).reshape(-1, 3)))
        for i in np.argsort(values)
    ]


def _unit_shape(shape: Floats) -> Floats:
    """The shape, scaled so that its largest displacement has the length 1 and a positive main component."""
    peak = shape[np.argmax(np.linalg.norm(shape, axis=1))]
    return np.asarray(shape / np.linalg.norm(peak) * np.sign(peak[np.argmax(np.abs(peak))]))


def strain_energy(model: Model, displacement_mm: Floats) -> Floats:
    """The strain energy of each element, in Nmm."""
    gradient = model.gauss.gradients.transpose(0, 1, 3, 2) @ displacement_mm[model.mesh.tets][:, None]
    strain = (gradient + gradient.transpose(0, 1, 3, 2)) / 2
    lame_lambda, shear = lame(1000 * model.material.youngs_modulus_GPa, model.material.poisson)
    density = lame_lambda / 2 * np.trace(strain, axis1=2, axis2=3) ** 2 + shear * np.sum(strain**2, axis=(2, 3))
    return np.asarray(np.sum(density * model.gauss.volumes, axis=1))
