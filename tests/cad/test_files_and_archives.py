"""A blade in several files, in an archive, or in a scene."""

import bz2
import gzip
import hashlib
import json
import lzma
import shutil
import zipfile

import numpy as np
import pytest
import trimesh
from cases import EXAMPLES
from invented_blade import assert_is_the_blade, body, grid, hub, parts, propeller, turned

import bladefea
from bladefea import InputError, archives, read_blade
from bladefea.files import write_files
from bladefea.geometry.cad.join import joined_surface
from bladefea.geometry.cad.load import load_surface
from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg
from bladefea.results.document import _provenance
from bladefea.study.task import make_task

POINTS = grid(24, 21)
TABLES = EXAMPLES / "open-pc5"
TABLE_SIZE = {"diameter_m": 4, "hub_diameter_m": 1.2, "blades": 4}
BOX = trimesh.creation.box([1, 2, 4])


def saved(folder, **meshes):
    folder.mkdir(exist_ok=True)
    for name, mesh in meshes.items():
        mesh.export(folder / f"{name}.stl")
    return [folder / f"{name}.stl" for name in meshes]


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_a_gzipped_propeller(tmp_path):
    (tmp_path / "propeller.obj.gz").write_bytes(gzip.compress(propeller().export(file_type="obj").encode()))
    blade = read_blade(tmp_path / "propeller.obj.gz", diameter_m=4)
    assert (blade.blades, blade.hub_r_R) == (4, pytest.approx(0.25, abs=0.001))
    assert blade.pitch_mm(0.7) / 4000 == pytest.approx(0.9, abs=0.005)
    assert expanded_area_ratio(blade) == pytest.approx(0.51, abs=0.005)
    assert skew_extent_deg(blade) == pytest.approx(12, abs=0.3)


def test_a_blade_in_four_files_in_a_case(tmp_path):
    files = saved(tmp_path / "parts", **parts(POINTS))
    (tmp_path / "parts" / "notes.txt").write_text("Drawn in 2024.")
    example = bladefea.read_case(bladefea.example_path()).given()
    propeller = example["propeller"] | {"diameter_m": 4, "hub_diameter_m": 1}
    case = bladefea.make_case(example | {"propeller": propeller, "blade": {"sections": tmp_path / "parts"}})
    # The case holds the files themselves, so that the results record each one's hash.
    assert case.blade.sections == tuple(sorted(files))
    listed = bladefea.make_case(example | {"blade": {"sections": [str(file) for file in sorted(files)]}})
    assert listed.blade.sections == case.blade.sections
    blade = bladefea.case_blade(case)
    assert_is_the_blade(blade, 0.005)
    assert blade.assumptions[0].value == "back.stl, face.stl, root.stl, tip.stl"


def test_a_list_of_windows_paths_in_a_case_file(tmp_path):
    text = (TABLES / "case.toml").read_text().replace('"sections.csv"', '["cad\\face.igs",\n "cad\\back.igs"]')
    (tmp_path / "case.toml").write_text(text)
    expected = (tmp_path / "cad" / "face.igs", tmp_path / "cad" / "back.igs")
    assert bladefea.read_case(tmp_path / "case.toml").blade.sections == expected


def test_the_command_takes_several_files_and_keeps_its_input(tmp_path, cli):
    files = [shutil.copy(TABLES / name, tmp_path) for name in ("sections.csv", "offsets.csv")]
    size = ["--diameter-m", 4, "--hub-diameter-m", 1.2, "--blades", 4]
    assert cli("sections", *files, *size, "--out", tmp_path / "out")[0] == 0
    status, _, error = cli("sections", tmp_path, *size, "--out", tmp_path, "--force")
    assert status == 2
    assert "is an input of this run" in " ".join(error.split())


def test_parts_in_different_units(tmp_path):
    (BOX.copy().apply_translation([9, 0, 0])).export(tmp_path / "in metres.glb")
    files = [*saved(tmp_path, plain=BOX), tmp_path / "in metres.glb"]
    with pytest.raises(InputError, match=r"plain\.stl: it states no unit, and the other files do"):
        joined_surface(tmp_path, files, None)
    (tmp_path / "in mm.3mf").write_bytes(trimesh.Scene(BOX).export(file_type="3mf"))
    surface = joined_surface(tmp_path, [tmp_path / "in mm.3mf", files[1]], None)
    assert (surface.unit, np.ptp(surface.corners[..., 0])) == ("mm", pytest.approx(9500.5))


@pytest.mark.parametrize("other", [body(grid(24, 21, tip=0.12, camber=0.03)), propeller()], ids=["design", "whole"])
def test_two_designs_are_not_joined(tmp_path, other):
    saved(tmp_path, first=body(POINTS), second=other)
    with pytest.raises(InputError, match=r"first\.stl and second\.stl are whole bodies in the same place"):
        read_blade(tmp_path, unit="mm")


def test_blades_and_a_hub_are_joined(tmp_path):
    blades = {f"blade{k}": body(turned(POINTS, 360 * k / 7)) for k in range(7)}
    surface = joined_surface(tmp_path, saved(tmp_path, hub=hub(), **blades), "mm")
    assert np.ptp(surface.corners[..., 0]) == 1300


@pytest.mark.parametrize("form", ["zip", "gztar", "folder", "list", "gzip", "bz2", "lzma"])
def test_tables_in_any_wrapping(tmp_path, form):
    sections, offsets = TABLES / "sections.csv", TABLES / "offsets.csv"
    if form in ("zip", "gztar"):
        given = [shutil.make_archive(tmp_path / "tables", form, TABLES.parent, TABLES.name)]
    elif form in ("folder", "list"):
        given = [TABLES if form == "folder" else [offsets, sections]]
    else:
        packer = {"gzip": gzip, "bz2": bz2, "lzma": lzma}[form]
        (tmp_path / "packed").write_bytes(packer.compress(sections.read_bytes()))
        given = [tmp_path / "packed", offsets]
    blade, expected = read_blade(*given, **TABLE_SIZE), read_blade(sections, offsets, **TABLE_SIZE)
    assert np.array_equal(blade.offsets_mm(0.6, [0.2, 0.7]), expected.offsets_mm(0.6, [0.2, 0.7]))


def test_messages_name_the_archive_and_its_member(tmp_path):
    table = (TABLES / "sections.csv").read_text().rstrip().rpartition("\n")[0]
    members = {"v2/s.csv": table, "v2/o.csv": (TABLES / "offsets.csv").read_text(), "__MACOSX/v2/s.csv": "\0"}
    path = zipped(tmp_path / "a.zip", members)
    blade = read_blade(path, **TABLE_SIZE)
    assert blade.warnings[0].startswith(f"{path / 'v2' / 's.csv'}: the table ends")
    with pytest.raises(InputError) as caught:
        read_blade(path, diameter_m=4)
    assert str(caught.value).startswith(f"{path / 'v2' / 's.csv'}: ")


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"a.png": b"\x89PNG\0", "b.SLDPRT": bytes(range(99))}, r"b\.SLDPRT: this is a SolidWorks file.*STEP"),
        ({"a.png": b"\x89PNG\0", "b.txt": "Notes"}, "no file in it gives a blade. It holds a.png, b.txt"),
        ({"a.png": b"\x89PNG\0"}, "this is a picture"),
        ({}, "It holds no file"),
        ({"a.stl": "solid", "b.pff": "* PFF 2.0"}, r"not the parts of one blade: a.stl \(a surface\), b.pff"),
        ({"a.pff": "* PFF 2.0", "b.pff": "* PFF 2.0"}, "not the parts of one blade"),
        ({"a.stl": bytes(3_000_000)}, "unpacks to more than the limit of 2 MB"),
        ({f"{n}.stl": "" for n in range(11)}, "more than the limit of 10 files"),
    ],
    ids=range(8),
)
def test_archives_that_give_no_blade(tmp_path, monkeypatch, members, message):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 2_000_000)
    monkeypatch.setattr(archives, "MAX_MEMBERS", 10)
    with pytest.raises(InputError, match=message):
        read_blade(zipped(tmp_path / "a.zip", members))


def test_damaged_and_endless_archives(tmp_path):
    content = BOX.export(file_type="stl")
    for cut in (gzip.compress(content)[:-20], zipped(tmp_path / "a.zip", {"a.stl": content}).read_bytes()[:-40]):
        (tmp_path / "cut").write_bytes(cut)
        with pytest.raises(InputError, match="cut: the archive is damaged or cut off"):
            read_blade(tmp_path / "cut")
    for _ in range(4):
        content = gzip.compress(content)
    (tmp_path / "deep").write_bytes(content)
    with pytest.raises(InputError, match="more than 3 deep"):
        read_blade(tmp_path / "deep")


def test_a_member_stays_in_the_scratch_folder(tmp_path):
    path = zipped(tmp_path / "a.zip", {"../../up.txt": "", "/root.txt": "", "C:\\drive.txt": ""})
    files = archives.Unpacker(tmp_path / "a" / "b").files_in(path)
    assert [file.relative_to(tmp_path / "a" / "b").as_posix() for file in files] == [
        "0000/C_/drive.txt",
        "0000/root.txt",
        "0000/up.txt",
    ]


def test_a_named_file_is_never_passed_over(tmp_path):
    files = saved(tmp_path, a=BOX)
    (tmp_path / "notes.txt").write_text("Notes")
    for name, message in (("notes.txt", "holds no surface, curves or table"), ("face.stl", "no such file")):
        with pytest.raises(InputError, match=f"{name}: .*{message}"):
            read_blade([*files, tmp_path / name])


def two_boxes():
    scene = trimesh.Scene()
    scene.add_geometry(BOX, geom_name="box")
    scene.graph.update("copy", matrix=trimesh.transformations.scale_and_translate(2, [10, 0, 0]), geometry="box")
    return scene


@pytest.mark.parametrize(("kind", "unit"), [("glb", "m"), ("3mf", "mm")])
def test_a_scene_places_its_meshes(tmp_path, kind, unit):
    (tmp_path / "scene").write_bytes(two_boxes().export(file_type=kind))
    surface = load_surface(tmp_path / "scene")
    assert (len(surface.corners), surface.unit) == (24, unit)
    assert np.ptp(surface.corners, axis=(0, 1)) == pytest.approx([11.5, 4, 8])


def test_the_numbers_beside_a_gltf_file_are_hashed_and_sent_to_workers(tmp_path):
    files = two_boxes().export(file_type="gltf", merge_buffers=True)
    write_files(files, tmp_path)
    given = bladefea.read_case(EXAMPLES / "ducted-1a" / "case.toml").given()
    case = bladefea.make_case(given | {"blade": {"sections": "model.gltf"}}, tmp_path)
    numbers = files["gltf_buffer.bin"]
    assert _provenance(case, None).sha256["gltf_buffer.bin"] == hashlib.sha256(numbers).hexdigest()
    task = make_task(case, None, {})
    write_files(task.files, tmp_path / "worker")
    assert len(load_surface(tmp_path / "worker" / task.data["blade"]["sections"]).corners) == 24
    (tmp_path / "gltf_buffer.bin").write_bytes(numbers[::-1])
    assert make_task(case, None, {}).digest != task.digest


def test_gltf_with_its_numbers_beside_it(tmp_path):
    files = two_boxes().export(file_type="gltf", merge_buffers=True)
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert len(load_surface(tmp_path / "model.gltf").corners) == 24
    (tmp_path / "gltf_buffer.bin").unlink()
    with pytest.raises(InputError, match=r"'gltf_buffer\.bin', which is not in its folder"):
        load_surface(tmp_path / "model.gltf")
    packed = json.loads(files["model.gltf"]) | {"extensionsRequired": ["KHR_draco_mesh_compression"]}
    (tmp_path / "model.gltf").write_text(json.dumps(packed))
    with pytest.raises(InputError, match="packed with Draco"):
        load_surface(tmp_path / "model.gltf")


COLLADA = """<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="METER"/></asset>
<library_images><image id="i"><init_from>missing.png</init_from></image></library_images>
<library_geometries><geometry id="g" name="Flügel"><mesh>
<source id="p"><float_array id="a" count="12">0 0 0 2 0 0 2 1 0 0 1 0</float_array><technique_common>
<accessor source="#a" count="4" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
<param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<polylist count="1"><input semantic="VERTEX" source="#v" offset="0"/><vcount>4</vcount><p>0 1 2 3</p></polylist>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node id="n"><rotate>0 0 1 90</rotate><node id="m"><scale>3 3 3</scale>
<instance_geometry url="#g"/></node></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>"""


@pytest.mark.parametrize(("meter", "unit", "factor"), [("1", "m", 1), ("0.0254", "in", 1), ("0.1", "mm", 100)])
def test_collada_states_its_unit(tmp_path, meter, unit, factor):
    (tmp_path / "a.xml").write_text(COLLADA.replace("METER", meter), encoding="utf-8")
    surface = load_surface(tmp_path / "a.xml")
    assert surface.unit == unit
    assert np.ptp(surface.corners, axis=(0, 1)) / factor == pytest.approx([3, 6, 0], abs=1e-5)


def test_collada_loses_no_mesh_in_silence(tmp_path):
    text = COLLADA.replace("METER", "1").replace('url="#g"/>', 'url="#g"/><instance_geometry url="#lost"/>')
    (tmp_path / "a.dae").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="damaged"):
        load_surface(tmp_path / "a.dae")


def test_the_users_unit_wins_over_a_scenes(tmp_path):
    body(POINTS).export(tmp_path / "blade.glb")
    blade = read_blade(tmp_path / "blade.glb", unit="mm", blades=4)
    assert_is_the_blade(blade, 0.005)
    assert "the unit 'mm' was used in place of the file's 'm'" in blade.warnings[0]


@pytest.mark.parametrize("kind", ["glb", "3mf", "dae", "off"])
def test_a_scene_that_is_cut_off(tmp_path, kind):
    path = tmp_path / f"a.{kind}"
    BOX.export(path)
    assert len(load_surface(path).corners) == 12
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(InputError, match="damaged or cut off"):
        load_surface(path)


def test_brep(tmp_path):
    from bladefea.gmsh_session import gmsh_session

    with gmsh_session() as gmsh:
        gmsh.model.occ.addBox(0, 0, 0, 1, 2, 4)
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "box.brep"))
    surface = load_surface((tmp_path / "box.brep").rename(tmp_path / "box"))
    assert (surface.unit, np.ptp(surface.corners, axis=(0, 1)).tolist()) == (None, [1, 2, 4])
