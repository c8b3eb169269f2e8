"""Natural modes and steady harmonic response of the lumped model."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bladefea.arrays import Floats
from bladefea.shaftline.model import LumpedModel

Phasors = NDArray[np.complex128]


def natural_modes(model: LumpedModel) -> tuple[Floats, Floats]:
    """The undamped frequencies in rad/s, lowest first, and a row of node amplitudes for each, the largest being 1.

    Rigid rotation is left out, and so is the mode that each empty node has only by its trace of inertia.
    """
    # The singular values of this factor of K keep the low modes accurate beside very stiff springs.
    root = np.sqrt(model.inertias_kgm2())
    factor = np.sqrt(model.spring_stiffness_Nm_rad())[:, None] * model.twist_matrix() / root
    _, omegas, vectors = np.linalg.svd(factor, full_matrices=False)
    omegas = omegas[len(model.empty_nodes) :]
    shapes = vectors[len(model.empty_nodes) :][::-1] / root
    largest = np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
    return np.asarray(omegas[::-1], dtype=float), shapes / largest


def harmonic_torques(model: LumpedModel, omega_rad_s: float, node_torques_Nm: ArrayLike) -> Phasors:
    """The complex amplitude of each spring's torque, damping included, under these amplitudes on the nodes."""
    s = 1j * omega_rad_s
    dynamic = model.stiffness_matrix() + s * model.damping_matrix(omega_rad_s) + s * s * model.mass_matrix()
    elastic, viscous = model.torque_matrices(omega_rad_s)
    return np.asarray((elastic + s * viscous) @ np.linalg.solve(dynamic, np.asarray(node_torques_Nm, dtype=complex)))
