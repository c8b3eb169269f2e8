"""A geared line with a branch against openTorsion (Aalto University), which keeps each mass at its own speed."""

import numpy as np
import opentorsion as ot
import pytest
from pytest import approx
from shaft_cases import geared_line

from bladefea.assess.shaft.lumped import lumped_model
from bladefea.case.shaftline import ShaftlineTable
from bladefea.shaftline.modes import harmonic_torques, natural_modes


def ours(**mesh):
    data = geared_line()
    data["gear_mesh"][0] |= mesh
    data["mass"][5]["damping_Nms_rad"] = 150
    # 400 kNm at 150 rpm damps the propeller with 2 Q / omega.
    return lumped_model(ShaftlineTable.model_validate(data), 150, blades=4, torque_kNm=400)


def theirs():
    """Nodes: propeller, wheel, pinion, generator, flywheel, crank."""
    shafts = [(0, 1, 25e6, 2000), (2, 3, 0.4e6, 300), (2, 4, 0.9e6, 2500), (4, 5, 60e6, 900)]
    disks = [ot.Disk(0, 9000, c=50929.58), ot.Disk(3, 30), ot.Disk(4, 1200), ot.Disk(5, 700, c=150)]
    wheel = ot.Gear(1, 2500, 4.0)
    gears = [wheel, ot.Gear(2, 40, 1.0, parent=wheel)]
    assembly = ot.Assembly([ot.Shaft(a, b, k=k, I=0, c=c) for a, b, k, c in shafts], disks, gears)
    return assembly, assembly.T(assembly.E()), shafts


def test_frequencies_and_shapes():
    assembly, to_nodes, _ = theirs()
    squares, vectors = assembly.undamped_modal_analysis()
    order = np.argsort(squares.real)[1:]
    model = ours()
    omegas, shapes = natural_modes(model)
    assert omegas == approx(np.sqrt(squares.real[order]), rel=1e-9)
    for shape, vector in zip(shapes, (to_nodes @ vectors.real).T[order], strict=True):
        own = np.abs([shape[mass.node] * mass.speed_ratio for mass in model.masses])
        assert own / own.max() == approx(np.abs(vector) / np.abs(vector).max(), abs=1e-8)


@pytest.mark.parametrize("excited", [0, 5], ids=["propeller", "engine"])
def test_harmonic_torques(excited):
    assembly, to_nodes, shafts = theirs()
    model = ours()
    omegas = np.concatenate([np.geomspace(3, 600, 30), natural_modes(model)[0]])
    angles = to_nodes @ assembly.ss_response(np.outer(to_nodes[excited], np.ones(len(omegas))), omegas)[0]
    expected = np.abs([(k + 1j * omegas * c) * (angles[a] - angles[b]) for a, b, k, c in shafts])
    mass = model.masses[excited]
    found = np.abs([harmonic_torques(model, omega, mass.speed_ratio * np.eye(5)[mass.node]) for omega in omegas]).T
    assert model.spring_names == ["shaft", "take-off", "coupling", "crankshaft"]
    assert found == approx(expected, rel=1e-6)


def test_a_very_stiff_mesh_is_a_rigid_one():
    squares = np.sort(theirs()[0].undamped_modal_analysis()[0].real)[1:]
    assert natural_modes(ours(stiffness_MNm_rad=1e5))[0][:4] == approx(np.sqrt(squares), rel=1e-4)
