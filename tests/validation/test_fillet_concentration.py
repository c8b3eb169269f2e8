"""A plate on a hub, bent in plane strain. The expected values are from a two-dimensional model in scikit-fem, with a
full quarter circle onto a hub of five times the plate's thickness, and elements of a 25th of the fillet's radius.
"""

import numpy as np
import pytest

import bladefea
from bladefea.fem.model import held_model
from bladefea.fem.stress import principal_values
from bladefea.geometry.sections import Profile, RadialTable

# The plate is narrow and far from the axis, so that its sections are nearly straight.
THICKNESS, CHORD, RADIUS = 136.4, 300.0, 8000.0


def plate(fillet_mm):
    r_R = np.array([0.2, 0.6, 1.0])
    radial = RadialTable(r_R, np.full(3, CHORD), np.zeros(3), np.zeros(3), np.zeros(3))
    half = np.full(3, THICKNESS / 2)
    profiles = tuple(Profile(radius, np.linspace(0, 1, 3), half, -half) for radius in r_R)
    return bladefea.Blade(2 * RADIUS, 0.9 * RADIUS, 4, radial, profiles, root_fillet_mm=fillet_mm)


def concentration(fillet_mm, **meshing):
    blade = plate(fillet_mm)
    mesh = bladefea.mesh_blade(blade, clamp_radius=0.42, **meshing)
    fixed = np.repeat(mesh.clamped[:, None], 3, axis=1)
    fixed[:, 1] = True
    model = held_model(mesh, bladefea.material("CU3"), fixed, mesh.column)
    load = bladefea.patch_load(mesh, bladefea.Patch("back", r_R=(0.9, 1.0)), force_kN=1, direction="fixed")
    stress = principal_values(bladefea.solve(model, load).stress_MPa)[:, 2]
    nominal = 6 * 1000 * (0.95 - blade.root_r_R) * RADIUS / (CHORD * THICKNESS**2)
    return stress[mesh.assessed].max() / nominal


@pytest.mark.parametrize(("fillet_mm", "on_a_hub"), [(70, 1.26), (30, 1.52), (15, 1.88), (7, 2.47)])
def test_a_fillet_concentrates_the_stress_as_on_a_hub(fillet_mm, on_a_hub):
    assert concentration(fillet_mm) == pytest.approx(on_a_hub, rel=0.05)
