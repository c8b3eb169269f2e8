"""Meshes seeded blades, and holds the standard mesh's peak stresses against a refined mesh's.

python benchmarks/robustness.py [--meshed 200] [--solved 20] [--first 0]
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.geometry.properties import volume_mm3
from bladefea.mesh import tets

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from plausible_blades import plausible_blade

REFINE, LAYERS = 1.5, 4


def mesh_figures(seed: int) -> tuple[float, float, int]:
    """The least Jacobian ratio, the error in volume, and the elements."""
    blade = plausible_blade(seed)
    mesh = bladefea.mesh_blade(blade)
    outside_hub = mesh.r_R[mesh.tets].min(axis=1) >= blade.hub_r_R - 1e-9
    error = tets.volume_mm3(mesh)[outside_hub].sum() / volume_mm3(blade) - 1
    return mesh.jacobian_ratios.min(), error, len(mesh.tets)


def peaks(result: bladefea.Result) -> dict[str, float]:
    data = result.data
    values = {name: case["max_von_mises_MPa"] for name, case in data["load_cases"].items()}
    values |= {name: pair["max_MPa"] for name, pair in data["stress_amplitude"].items()}
    return values | {"F_ex root": 1 / data["loads"]["F_ex_fe_kN"]}


def stress_errors(seed: int) -> dict[str, float]:
    blade = plausible_blade(seed)
    propeller = {"rpm": 6e5 / blade.diameter_mm, "pitch_control": "fixed", "ducted": seed % 3 == 2, "reversing": True}
    tables = {"blade": {"series": "B"}, "material": {"name": "CU3"}, "ice": {"class": "PC6"}}
    job = make_job(design_basis(bladefea.make_case({"propeller": propeller, **tables}), blade))
    standard = peaks(check_job(job, only="blade"))
    job = replace(job, refine=REFINE, layers=LAYERS)
    return {name: standard[name] / value - 1 for name, value in peaks(check_job(job, only="blade")).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--meshed", type=int, default=200)
    parser.add_argument("--solved", type=int, default=20)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()

    figures = []
    for seed in range(arguments.first, arguments.first + arguments.meshed):
        try:
            figures.append(mesh_figures(seed))
        except bladefea.AnalysisError as error:
            print(f"blade {seed}: {error}", flush=True)
    sound = len(figures) == arguments.meshed
    if figures:
        ratios, volumes, elements = np.array(figures).T
        sound &= bool(np.abs(volumes).max() <= 0.01)
        print(f"{len(figures)} of {arguments.meshed} meshed; least Jacobian ratio {ratios.min():.3f}")
        print(f"volume within {np.abs(volumes).max():.2%}")
        print("elements: least {:.0f}, median {:.0f}, most {:.0f}".format(*np.percentile(elements, [0, 50, 100])))

    errors = []
    for seed in range(arguments.first, arguments.first + arguments.solved):
        found = stress_errors(seed)
        errors += found.values()
        print(f"blade {seed}:", ", ".join(f"{name} {error:+.1%}" for name, error in found.items()), flush=True)
    if errors:
        sound &= bool(np.abs(errors).max() <= 0.03)
        print(f"{len(errors)} peaks against refine {REFINE} with {LAYERS} layers: ", end="")
        print(f"{min(errors):+.1%} to {max(errors):+.1%}, median size {np.median(np.abs(errors)):.1%}")
    sys.exit(not sound)


if __name__ == "__main__":
    main()
