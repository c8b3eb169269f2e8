"""bladefea sections"""

import tomllib

import pytest
from cad_blades import BLADES

from bladefea.exchange.surface import write_surface
from bladefea.geometry.properties import volume_mm3
from bladefea.geometry.read import read_blade
from bladefea.geometry.write import write_tables


def test_the_printed_lines_and_the_tables_give_the_blade_back(tmp_path, cli):
    blade = BLADES["fillet"]
    write_surface(blade, tmp_path / "propeller.stl", whole_propeller=True)
    status, out, _ = cli("sections", tmp_path / "propeller.stl", "--out", tmp_path, "--unit", "mm", "--axis", "+x")
    assert status == 0
    assert "RMS" in out
    case = tomllib.loads(out[out.index("[propeller]") :])
    tables = [tmp_path / case["blade"].pop(key) for key in ("sections", "offsets")]
    read = read_blade(*tables, **case["propeller"], **case["blade"])
    assert (read.blades, read.hand) == (5, "left")
    assert read.root_fillet_mm == pytest.approx(blade.root_fillet_mm, rel=0.02)
    assert volume_mm3(read) == pytest.approx(volume_mm3(blade), rel=0.005)


def test_one_blade_needs_no_blade_count(tmp_path, cli):
    write_surface(BLADES["plain"], tmp_path / "blade.stl")
    status, out, _ = cli("sections", tmp_path / "blade.stl", "--out", tmp_path, "--diameter-m", 5)
    assert status == 0
    assert "EAR" not in out
    assert tomllib.loads(out[out.index("[propeller]") :])["propeller"] == {
        "diameter_m": 5,
        "hub_diameter_m": 1.4,
        "hand": "right",
    }


def test_files_are_replaced_only_when_asked_and_never_the_input(tmp_path, cli):
    sections, offsets = write_tables(BLADES["plain"], tmp_path / "mine")
    read = [sections, "--offsets", offsets, "--diameter-m", 4, "--hub-diameter-m", 1.12, "--blades", 4]
    kept = tmp_path / "offsets.csv"
    kept.write_text("mine")
    status, _, error = cli("sections", *read, "--out", tmp_path)
    assert (status, kept.read_text()) == (2, "mine")
    assert "--force" in error
    assert cli("sections", *read, "--out", tmp_path, "--force")[0] == 0
    assert kept.read_text().startswith("r/R")
    status, _, error = cli("sections", *read, "--out", sections.parent, "--force")
    assert status == 2
    assert "is an input" in error


def test_messages_name_options_and_not_case_keys(tmp_path, cli):
    sections, offsets = write_tables(BLADES["plain"], tmp_path / "mine")
    status, _, error = cli("sections", sections, "--offsets", offsets, "--diameter-m", 4, "--out", tmp_path)
    assert status == 2
    assert "--hub-diameter-m and --blades" in error
