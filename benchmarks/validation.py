"""Prints the reference blade's table in docs/validation.md.

python benchmarks/validation.py
"""

import json
from functools import reduce
from pathlib import Path

import bladefea

ROOT = Path(__file__).parents[1]
ROWS = {
    "F_ex by Eq. 19, kN": ("loads", "F_ex_kN"),
    "F_ex by FE, kN": ("loads", "F_ex_fe_kN"),
    **{f"LC{n} von Mises, MPa": ("load_cases", f"LC{n}", "max_von_mises_MPa") for n in range(1, 6)},
    **{f"LC{n} deflection, mm": ("load_cases", f"LC{n}", "max_deflection_mm") for n in (1, 2)},
    **{f"{pair} amplitude, MPa": ("stress_amplitude", pair, "max_MPa") for pair in ("LC1-LC3", "LC2-LC4")},
    "Static safety factor": ("checks", 0, "value"),
    "Fatigue safety factor": ("checks", 1, "value"),
}

case = bladefea.read_case(ROOT / "bladefea" / "examples" / "open-pc5" / "case.toml")
found = bladefea.check(bladefea.make_case(case.given() | {"mesh": {"clamp_radius": 0.2}}), only="blade").data
expected = json.loads((ROOT / "tests" / "validation" / "open_pc5_calculix.json").read_text())

print("| | Bricks | bladefea | Difference |\n|---|---|---|---|")
for name, keys in ROWS.items():
    theirs, ours = (reduce(lambda entry, key: entry[key], keys, data) for data in (expected, found))
    print(f"| {name} | {theirs:.4g} | {ours:.4g} | {ours / theirs - 1:+.1%} |")
