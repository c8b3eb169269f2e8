"""Pressure fields from tables and VTK files, against the same pressure integrated on the true blade."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista
from cases import ice_free_case, job_of
from scipy.spatial.transform import Rotation

from bladefea import InputError, mesh_blade, series_blade
from bladefea.assess.blade.user_loads import mapped_field
from bladefea.case.user_loads import FieldTable
from bladefea.fem.pressure_field import PressureField, field_from_points, field_load
from bladefea.fem.surface_loads import thrust_kN, thrust_load, torque_kNm


def pressure_Pa(r_R, x_c, back):
    """With a narrow suction peak near the leading edge."""
    return r_R * (-60e3 * (1 - x_c) - 200e3 * np.exp(-x_c / 0.04) if back else 40e3 * (1 - x_c**2))


def surfaces(blade, rows=41, columns=61):
    """For the face and the back: r/R, x/c, points in mm and pressure, as grids."""
    stations = (1 - np.cos(np.linspace(0, np.pi, columns))) / 2
    r_R, x_c = np.meshgrid(np.linspace(blade.hub_r_R, 1, rows), stations, indexing="ij")
    return [(r_R, x_c, blade.point_mm(r_R, x_c, back), pressure_Pa(r_R, x_c, back)) for back in (0, 1)]


def centres(grid):
    return (grid[1:, 1:] + grid[:-1, 1:] + grid[1:, :-1] + grid[:-1, :-1]) / 4


def true_thrust_and_torque(blade):
    thrust = torque = 0
    for sign, (_, _, points, pressure) in zip((1, -1), surfaces(blade, 201, 401), strict=True):
        areas = np.cross(points[1:, 1:] - points[:-1, :-1], points[1:, :-1] - points[:-1, 1:]) / 2
        forces = sign * np.sign(areas[..., 0].sum()) * areas * centres(pressure)[..., None] / 1e9
        thrust += forces[..., 0].sum()
        torque -= blade.hand_sign * np.cross(centres(points), forces)[..., 0].sum() / 1000
    return thrust, torque


@pytest.fixture(scope="module")
def job():
    return job_of(ice_free_case())


def mapped(job, path, **keys):
    return mapped_field(job.basis, job.mesh, FieldTable.model_validate({"file": path, **keys}), "field")[1:]


def assert_true_load(job, mapped):
    field, findings = mapped
    thrust, torque = true_thrust_and_torque(job.basis.blade)
    assert field.thrust_kN == pytest.approx(thrust, rel=0.01)
    # The suction on the nose takes from the torque, and this coarse mesh has a blunter nose than the blade.
    assert field.torque_kNm == pytest.approx(torque, rel=0.025)
    assert field.uncovered_percent < 0.5
    assert not findings.warnings


def cloud(blade):
    grids = surfaces(blade)
    return np.vstack([grid[2].reshape(-1, 3) for grid in grids]), np.concatenate([grid[3].ravel() for grid in grids])


def write_cloud(path, points, pressure, header="x [mm],y [mm],z [mm],p [Pa]"):
    np.savetxt(path, np.column_stack([points, pressure]), "%.7g", ",", header=header, comments="")
    return path


def write_sections(path, blade, sides=("face", "back"), header="r/R,x/c,side,p [kPa]"):
    rows = [
        f"{r:.5f},{x:.5f},{side},{p / 1000:.6g}"
        for side, (r_R, x_c, _, pressure) in zip(sides, surfaces(blade, 8), strict=False)
        for r, x, p in zip(r_R.ravel(), x_c.ravel(), pressure.ravel(), strict=True)
    ]
    path.write_text("\n".join([header, *rows]))
    return path


def vtk_blade(blade, on_cells, factor=1.0, turn_deg=0.0):
    """In m and Pa. Turned clockwise seen from aft, which is about +x."""
    parts = []
    for _, _, points, pressure in surfaces(blade):
        turned = Rotation.from_euler("x", turn_deg, degrees=True).apply(points.reshape(-1, 3) / 1000)
        part = pyvista.StructuredGrid()
        part.points, part.dimensions = turned, (*pressure.shape[::-1], 1)
        data = part.cell_data if on_cells else part.point_data
        data["p"] = factor * (centres(pressure) if on_cells else pressure).ravel()
        parts.append(part.cast_to_unstructured_grid())
    return pyvista.merge(parts, merge_points=False)


def test_a_table_by_section(job, tmp_path):
    assert_true_load(job, mapped(job, write_sections(tmp_path / "p.csv", job.basis.blade)))


def test_the_applied_load_approaches_the_fields_own(job):
    blade = job.basis.blade
    points, pressure = cloud(blade)
    field, expected = field_from_points(blade, points, pressure / 1e6), true_thrust_and_torque(blade)
    errors = []
    for mesh in (job.mesh, mesh_blade(blade)):
        forces = field_load(mesh, field).load.forces_N
        errors.append(np.abs(np.divide((thrust_kN(forces), torque_kNm(mesh, forces)), expected) - 1))
    assert np.all(errors[1] < errors[0])
    assert errors[1][0] < 0.005


@pytest.mark.parametrize("hand", ["right", "left"])
def test_a_cartesian_table(hand, tmp_path):
    job = job_of(ice_free_case(propeller={"hand": hand}))
    assert_true_load(job, mapped(job, write_cloud(tmp_path / "p.csv", *cloud(job.basis.blade))))


def test_other_axes_units_and_an_absolute_kinematic_pressure(job, tmp_path):
    points, pressure = cloud(job.basis.blade)
    # The shaft runs aft along +z, the blade stands along +y, and the propeller lies 5 m from the origin.
    moved = points[:, [1, 2, 0]] * [-1, 1, -1] / 1000 + [0, 0, 5]
    path = write_cloud(tmp_path / "p.csv", moved, pressure / 1025 + 99, '"Points:0","Points:1","Points:2","p"')
    keys = {"unit": "pa", "length_unit": "m", "forward": "-z", "up": "y", "origin": [0, 0, 5]}
    assert_true_load(job, mapped(job, path, ambient=99, scale=1025, **keys))


@pytest.mark.parametrize("on_cells", [False, True])
def test_one_blade_is_picked_from_a_whole_propeller(job, tmp_path, on_cells):
    blades = [vtk_blade(job.basis.blade, on_cells, factor, 20 + 90 * i) for i, factor in enumerate((3, 1, 5, -2))]
    hub = pyvista.Cylinder(radius=0.6, height=2, resolution=200).extract_surface(algorithm="dataset_surface")
    hub = hub.triangulate().subdivide(2).cast_to_unstructured_grid()
    hub.clear_data()
    (hub.cell_data if on_cells else hub.point_data)["p"] = np.zeros(hub.n_cells if on_cells else hub.n_points)
    pyvista.merge([*blades, hub], merge_points=False).save(tmp_path / "p.vtu")
    assert_true_load(job, mapped(job, tmp_path / "p.vtu", unit="Pa", length_unit="m", angle_deg=110))
    with pytest.raises(InputError, match="angle_deg"):
        mapped(job, tmp_path / "p.vtu", unit="Pa", length_unit="m")


@pytest.mark.parametrize("shift_mm", [0, 6, -12])
@pytest.mark.parametrize("back_stations", [61, 17])
def test_a_thin_blades_face_never_takes_the_backs_pressure(shift_mm, back_stations):
    """Over much of this blade, the shift is more than half the thickness."""
    blade = series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0, thickness_scale=0.4)
    mesh = mesh_blade(blade, refine=0.3)
    face, back = surfaces(blade)[0][2].reshape(-1, 3), surfaces(blade, 30, back_stations)[1][2].reshape(-1, 3)
    points = np.vstack([face, back]) + np.array([shift_mm, 0, 0])
    field = field_from_points(blade, points, np.repeat([1.0, -1.0], [len(face), len(back)]))
    found = field_load(mesh, field)
    on_face = mesh.depth[found.load.triangles].mean(axis=1) < 0.5
    assert np.all(found.load.pressure_MPa * np.where(on_face, 1, -1) >= 0)
    assert found.load.areas_mm2 @ np.abs(found.load.pressure_MPa) > 0.98 * found.load.areas_mm2.sum()


def test_a_field_of_one_side_leaves_the_other_uncovered(job, tmp_path):
    points, pressure = cloud(job.basis.blade)
    path = write_cloud(tmp_path / "p.csv", points[: len(points) // 2], pressure[: len(points) // 2])
    with pytest.raises(InputError, match=r"leaves [45]\d\.\d% of the blade without pressure"):
        mapped(job, path)
    field, findings = mapped(job, path, max_uncovered_percent=60)
    assert field.uncovered_m2["face"] < 0.005
    assert field.uncovered_percent == pytest.approx(50, abs=3)
    assert "does not reach" in findings.warnings[0]


def test_a_dense_field_keeps_its_thrust(job):
    (r_R, x_c, _, face), (*_, back) = surfaces(job.basis.blade, 120, 400)
    on_back = np.repeat([False, True], face.size)
    places = (np.tile(values.ravel(), 2) for values in (r_R, x_c))
    found = field_load(
        mesh_blade(job.basis.blade), PressureField(*places, ~on_back, on_back, np.append(face, back) / 1e6)
    )
    assert thrust_kN(found.own_forces_N) == pytest.approx(true_thrust_and_torque(job.basis.blade)[0], rel=0.005)
    assert found.uncovered_percent == 0


def test_of_a_volume_only_the_boundary_counts(job, tmp_path):
    """Two layers of cells stand on each side. The pressure is right on the blade alone."""
    blade, parts = job.basis.blade, []
    for back, (r_R, x_c, _, pressure) in enumerate(surfaces(blade)):
        wall, heights = blade.offsets_mm(r_R, x_c)[1 - back], np.array([0, 5, 50])[:, None, None]
        part = pyvista.StructuredGrid()
        part.points = blade.wrap_mm(r_R, x_c, wall + (2 * back - 1) * heights).reshape(-1, 3)
        part.dimensions = (*pressure.shape[::-1], 3)
        rim = (r_R == r_R.min()) | (r_R == 1) | (x_c == 0) | (x_c == 1)
        part["Static_Pressure"] = (pressure * ((heights == 0) | rim)).ravel() / 1000
        parts.append(part.cast_to_unstructured_grid())
    pyvista.merge(parts, merge_points=False).save(tmp_path / "p.vtu")
    assert_true_load(job, mapped(job, tmp_path / "p.vtu", unit="kPa", length_unit="mm"))


def test_a_sparse_table_with_rounded_coordinates_covers_the_blade(job):
    points = np.vstack([grid[2].reshape(-1, 3) for grid in surfaces(job.basis.blade, 5, 7)]).round(1)
    field = field_from_points(job.basis.blade, points, np.ones(len(points)))
    assert field_load(job.mesh, field).uncovered_percent == 0


def test_a_hole_is_not_bridged(job):
    field = field_from_points(job.basis.blade, *cloud(job.basis.blade))
    lost = (np.abs(field.r_R - 0.6) < 0.2) & (np.abs(field.x_c - 0.5) < 0.25)
    found = field_load(job.mesh, replace(field, on_back=field.on_back & ~lost), 20)
    # The hole is 800 by 700 mm; a rim of 0.05 in r/R and x/c is within reach of the points around it.
    assert 0.25e6 < found.uncovered_mm2["back"] < 0.56e6
    assert found.uncovered_mm2["face"] < 1e3


def test_a_thrust_far_from_the_propellers_hints_at_the_unit(tmp_path):
    job = job_of(ice_free_case(propeller={"thrust_kN": 500}))
    path = write_sections(tmp_path / "p.csv", job.basis.blade, header="r/R,x/c,side,p")
    assert "Check its unit" in mapped(job, path, unit="Pa")[1].warnings[0]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("r/R,x/c,side,p\n0.5,0.5,face,1", {}, "'p' has no unit"),
        ("r/R,x/c,side,p [kPa]\n0.5,0.5,face,1", {"unit": "Pa"}, "disagrees with unit"),
        ("r/R,x/c,side,p [psi]\n0.5,0.5,face,1", {"unit": "Pa"}, "does not fit"),
        ("r/R,x/c,side,p [MPa]\n0.5,0.5,face,50000", {}, "Check its unit"),
        ("r/R,x/c,side,p [Pa]\n0.5,0.5,top,1", {}, "row 2.*'top' is not a side"),
        ("r/R,x/c,p [Pa]\n0.5,0.5,1", {}, "no column for 'side'"),
        ("r/R,x/c,side,p [Pa]\n0.5,50,face,1", {}, "row 2.*not within 0 to 1"),
        ("r/R,x/c,side,p [Pa]\n0.5,0.5,face,1\n0.5,0.5,face,2", {}, "row 3: the same place and side as row 2"),
        ("r/R,x/c,side,p [Pa]\n0.5,0.5,face,1", {"angle_deg": 90}, "Remove angle_deg"),
        ("r/R,x/c,side,p [Pa]\n0.5,0.5,face,1", {}, "leaves 100.0%"),
        ("x,y,z,p [Pa]\n0,0,1,1", {}, "'x' has no unit"),
        ("x [m],y [m],p [Pa]\n0,0,1", {}, "no column for z"),
        ("x,y,z,p [Pa]\n0,0,1,1", {"length_unit": "mm"}, "no point lies within 20 mm of the blade"),
        ("x,y,z,p [Pa]\n0,0,-1,1", {"length_unit": "m"}, "no point lies within 20 mm of the blade"),
    ],
)
def test_bad_tables(job, tmp_path, text, keys, message):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        mapped(job, tmp_path / "p.csv", **keys)


def test_bad_vtk_files(job, tmp_path, capfd):
    path, units, grid = tmp_path / "p.vtu", {"unit": "Pa", "length_unit": "m"}, vtk_blade(job.basis.blade, False)
    with pytest.raises(InputError, match="no such file"):
        mapped(job, path, **units)
    grid["Pressure"] = np.where(np.arange(grid.n_points) == 5, np.nan, 1.0)
    grid["zero"] = np.zeros(grid.n_points)
    grid.save(path)
    for keys, message in [
        ({}, "states no units. Add unit .* and length_unit"),
        (units, "name the pressure"),
        (units | {"array": "presure"}, "Did you mean 'Pressure'"),
        (units | {"array": "Pressure"}, "1 values of 'Pressure' are not numbers"),
        (units | {"array": "zero"}, "zero all over"),
    ]:
        with pytest.raises(InputError, match=message):
            mapped(job, path, **keys)
    for content in (path.read_bytes()[: path.stat().st_size // 2], b"", b"x,y,z"):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged"):
            mapped(job, path, array="p", **units)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(("side", "sign", "r_R"), [("face", 1, 0.7), ("back", -1, 0.82)])
def test_a_stated_distribution_carries_its_thrust_at_its_radius(job, side, sign, r_R):
    forces = thrust_load(job.mesh, side, 150, r_R).forces_N
    radii = np.hypot(*job.mesh.points_mm[:, 1:].T)
    assert thrust_kN(forces) == pytest.approx(sign * 150)
    assert radii @ forces[:, 0] / forces[:, 0].sum() == pytest.approx(2000 * r_R)
