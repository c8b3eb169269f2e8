"""Coarse facets and noise must not change the blade, and its own features must stay."""

import invented_blade as invented
import numpy as np
import pytest
import trimesh
from cad_exports import export_of, read_back, section_modulus
from invented_blade import body, grid

import bladefea

OUTER = np.linspace(0.6, 0.95, 15)


def read(mesh, folder, noise_mm=0.0):
    mesh.merge_vertices()
    points = mesh.vertices + np.random.default_rng(0).normal(0, noise_mm, mesh.vertices.shape)
    trimesh.Trimesh(points, mesh.faces).export(folder / "blade.stl")
    return bladefea.read_blade(folder / "blade.stl", unit="mm", blades=4, edge_thickness_mm=0)


def true_thickness(r_R, x_c, **section):
    return np.subtract(*invented.offsets(r_R, x_c, **section))


def sharpest_bend_deg(blade, r_R):
    """The largest turn of the mean line from one station to the next."""
    x_c = blade.profiles[0].x_c
    camber = np.add(*blade.offsets_mm(r_R[:, None], x_c)) / 2
    return np.abs(np.diff(np.degrees(np.arctan(np.diff(camber) / np.outer(blade.chord_mm(r_R), np.diff(x_c)))))).max()


@pytest.mark.parametrize("seed", range(6))
def test_a_generated_blade_comes_back_from_any_export(seed, tmp_path):
    export = export_of(seed)
    drawn = export.blade
    blade, _ = read_back(export, tmp_path)
    r_R = np.linspace(drawn.root_r_R + 0.01, 0.95, 40)
    assert np.array(blade.cad.axis.split(","), dtype=float) == pytest.approx(export.forward, abs=2e-3)
    assert blade.hand == drawn.hand
    assert blade.diameter_mm == pytest.approx(drawn.diameter_mm, rel=1e-3)
    assert blade.hub_r_R == pytest.approx(drawn.hub_r_R, abs=1e-3)
    assert blade.root_fillet_mm == pytest.approx(drawn.root_fillet_mm, rel=0.05)
    assert blade.chord_mm(r_R) == pytest.approx(drawn.chord_mm(r_R), rel=0.01)
    assert blade.pitch_mm(r_R) == pytest.approx(drawn.pitch_mm(r_R), rel=0.02)
    assert section_modulus(blade, r_R) == pytest.approx(section_modulus(drawn, r_R), rel=0.02)


def test_coarse_facets_keep_the_thickness_the_round_nose_and_the_knife_edge(tmp_path):
    """Flat facets between 14 stations are 1% too thin, and end in a wedge."""
    blade = read(body(grid(25, 14, tail=0)), tmp_path)
    for x_c, share in ((0.005, 0.05), (0.1, 0.01), (0.35, 0.005), (0.6, 0.005), (0.9, 0.01)):
        assert blade.thickness_mm(OUTER, x_c) == pytest.approx(true_thickness(OUTER, x_c, tail=0), rel=share)
    assert blade.round_edges == (True, False)
    assert blade.thickness_mm(OUTER, 1) == pytest.approx(0, abs=1e-9)
    assert sharpest_bend_deg(blade, OUTER) < 1.5


def test_noise_leaves_no_kinks_and_no_false_tip(tmp_path):
    blade = read(body(grid(90, 61)), tmp_path, noise_mm=0.3)
    assert blade.round_edges == (True, False)
    assert blade.thickness_mm(OUTER, 0.35) == pytest.approx(true_thickness(OUTER, 0.35), rel=0.005)
    assert blade.thickness_mm(OUTER, 0.97) == pytest.approx(true_thickness(OUTER, 0.97), abs=0.3)
    # Near the edges the stations are 5 mm apart, so the noise itself would bend the mean line by 6 degrees (RMS).
    assert sharpest_bend_deg(blade, OUTER) < 2
    assert blade.chord_mm(1) == pytest.approx(320, rel=0.1)
    assert blade.max_thickness_mm(1) == pytest.approx(24, rel=0.03)


def test_a_cup_stays_under_noise(tmp_path):
    """The cup is measured from the straight line through two points of the mean line, so the pitch line drops out."""
    blade = read(body(grid(60, 71, cup=25)), tmp_path, noise_mm=0.1)
    x_c = np.array([0.1, 0.9, 1.0])

    def depth(back, face):
        nose, start, tail = (back + face) / 2
        return start + (start - nose) / 8 - tail

    assert depth(*blade.offsets_mm(0.8, x_c)) == pytest.approx(depth(*invented.offsets(0.8, x_c, cup=25)), rel=0.05)


def test_the_thin_blunt_edge_of_a_b_series_blade_keeps_its_thickness(tmp_path):
    drawn = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=0.9, thickness_scale=1.4)
    bladefea.write_surface(drawn, tmp_path / "blade.stl")
    blade = bladefea.read_blade(tmp_path / "blade.stl", unit="mm", blades=4)
    assert not blade.round_edges[1]
    assert blade.thickness_mm(OUTER, 1) == pytest.approx(2, abs=0.2)
    assert blade.thickness_mm(OUTER, 0.99) == pytest.approx(drawn.thickness_mm(OUTER, 0.99), rel=0.03)


def test_an_edge_that_the_file_hides_gets_a_warning(tmp_path):
    """Noise of 1 mm is a quarter of the thickness that a knife edge is assessed with."""
    mesh = trimesh.util.concatenate([body(invented.turned(grid(40, 31, tail=0), 120 * k)) for k in range(3)])
    assert any("rebuilt trailing edge lies" in warning for warning in read(mesh.copy(), tmp_path, 1.0).warnings)
    assert not any("edge lies" in warning for warning in read(mesh, tmp_path).warnings)
