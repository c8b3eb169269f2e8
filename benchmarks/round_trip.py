"""Writes blades as STL, reads them back, and compares volume, chord, pitch and peak stress.

python benchmarks/round_trip.py
"""

import tempfile
from pathlib import Path

import numpy as np

import bladefea
from bladefea.examples import example_names


def figures(case):
    blade, data = bladefea.case_blade(case), bladefea.check(case, only="blade").data
    radii = np.linspace(blade.root_r_R, 0.95, 14)
    return {
        "volume": data["blade"]["volume_m3"],
        "chord": blade.chord_mm(radii),
        "pitch": blade.pitch_mm(radii),
        "peak stresses": np.array([entry["max_von_mises_MPa"] for entry in data["load_cases"].values()]),
    }


def compare(name, tables):
    case = bladefea.make_case(tables)
    blade = bladefea.case_blade(case)
    with tempfile.TemporaryDirectory() as folder:
        bladefea.write_surface(blade, Path(folder) / "blade.stl")
        back = figures(bladefea.make_case(tables | {"blade": {"sections": "blade.stl", "axis": "+x"}}, folder))
    errors = {key: np.atleast_1d(back[key] / value - 1) for key, value in figures(case).items()}
    print(name, *(f"{key} {max(error, key=abs):+.2%}" for key, error in errors.items()), sep=", ", flush=True)


for example in example_names():
    given = bladefea.read_case(Path(bladefea.__file__).parent / "examples" / example / "case.toml").given()
    given = {table: given[table] for table in ("propeller", "blade", "material", "ice")}
    compare(example, given)
    if example == "open-pc5":
        compare("B-series", given | {"blade": {"series": "B", "pitch_ratio": 0.9, "thickness_scale": 1.4}})
