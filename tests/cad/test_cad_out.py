"""Surfaces and solids written from a blade. Volumes are held against the integral of the tables."""

import numpy as np
import pytest
import trimesh
from cad_blades import BLADES, make_blade

from bladefea.errors import InputError
from bladefea.exchange.step import write_step
from bladefea.exchange.surface import propeller_surface, write_surface
from bladefea.geometry.properties import volume_mm3
from bladefea.gmsh_session import gmsh_session


@pytest.mark.parametrize("name", BLADES)
def test_a_blade_is_closed_in_single_precision(name, tmp_path):
    write_surface(BLADES[name], tmp_path / "blade.stl")
    surface = trimesh.load(tmp_path / "blade.stl")
    assert surface.is_volume
    assert surface.euler_number == 2
    assert surface.volume == pytest.approx(volume_mm3(BLADES[name]), rel=0.002)


@pytest.mark.parametrize("suffix", [".obj", ".PLY"])
def test_other_surface_formats(suffix, tmp_path):
    write_surface(BLADES["plain"], str(tmp_path / f"blade{suffix}"))
    surface = trimesh.load(tmp_path / f"blade{suffix}")
    assert surface.is_volume
    assert surface.volume == pytest.approx(volume_mm3(BLADES["plain"]), rel=0.002)


@pytest.mark.parametrize("name", ["left-handed", "skewed and raked", "blunt tail", "fillet"])
def test_a_propeller_is_one_body_of_its_blades_and_a_cylinder(name):
    blade = BLADES[name]
    surface = propeller_surface(blade)
    assert surface.is_volume
    assert surface.euler_number == 2
    on_axis = surface.vertices[np.hypot(*surface.vertices[:, 1:].T) < 1]
    hub = np.pi * blade.hub_diameter_mm**2 / 4 * np.ptp(on_axis[:, 0])
    assert surface.volume == pytest.approx(hub + blade.blades * volume_mm3(blade), rel=0.002)


def test_roots_that_overlap_and_an_unknown_format_are_refused(tmp_path):
    with pytest.raises(InputError, match="overlap on the hub"):
        propeller_surface(make_blade(blades=9, root_fillet_mm=200.0))
    with pytest.raises(InputError, match=r"\.stl, \.obj, \.ply"):
        write_surface(BLADES["plain"], tmp_path / "blade.3mf")


@pytest.mark.parametrize("name", BLADES)
def test_step_holds_one_closed_solid_and_nothing_else(name, tmp_path, capfd):
    write_step(BLADES[name], str(tmp_path / "blade.step"))
    assert capfd.readouterr().out == ""
    with gmsh_session() as gmsh:
        gmsh.model.occ.importShapes(str(tmp_path / "blade.step"), highestDimOnly=False)
        gmsh.model.occ.synchronize()
        (solid,) = gmsh.model.getEntities(3)
        assert gmsh.model.occ.getMass(*solid) == pytest.approx(volume_mm3(BLADES[name]), rel=0.002)
        assert len(gmsh.model.getBoundary([solid])) == len(gmsh.model.getEntities(2))
        # Where a face narrows to a point, the importer adds an edge of no length.
        edges = [edge for edge in gmsh.model.getEntities(1) if gmsh.model.occ.getMass(*edge) > 1e-6]
        assert {len(gmsh.model.getAdjacencies(*edge)[0]) for edge in edges} == {2}
