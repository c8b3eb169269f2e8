"""Meshes seeded blades, and holds a default run's peak stresses and their estimated errors against a converged run.

python benchmarks/robustness.py [--meshed 1000] [--solved 40] [--first 3000]

The seeds under 3000 have served for tuning. Quote figures only from others.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.job import Job, make_job
from bladefea.assess.run import check_job
from bladefea.geometry.properties import volume_mm3
from bladefea.mesh import tets

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from plausible_blades import plausible_blade

# The converged run divides every size of the default run's final mesh by this.
FINER = 1.5


def mesh_figures(seed: int) -> tuple[float, float, int]:
    """The least Jacobian ratio, the error in volume, and the elements."""
    blade = plausible_blade(seed)
    mesh = bladefea.mesh_blade(blade)
    outside_hub = mesh.r_R[mesh.tets].min(axis=1) >= blade.hub_r_R - 1e-9
    error = tets.volume_mm3(mesh)[outside_hub].sum() / volume_mm3(blade) - 1
    return mesh.jacobian_ratios.min(), error, len(mesh.tets)


def peaks(job: Job) -> dict[str, tuple[float, float]]:
    """Each peak, and its estimated error."""
    result = check_job(job, only="blade")
    found = {name: (case.max_von_mises_MPa, case.stress_error) for name, case in result.load_cases.items()}
    found |= {name: (pair.max_MPa, pair.stress_error) for name, pair in result.stress_amplitude.items()}
    root = job.solves.under_failure_load
    return found | {"F_ex root": (root.value, root.error)}


def stress_errors(seed: int) -> list[tuple[float, float]]:
    """The true and the estimated error of each peak of a default run."""
    blade = plausible_blade(seed)
    propeller = {"rpm": 6e5 / blade.diameter_mm, "pitch_control": "fixed", "ducted": seed % 3 == 2, "reversing": True}
    tables = {"blade": {"series": "B"}, "material": {"name": "CU3"}, "ice": {"class": "PC6"}}
    job = make_job(design_basis(bladefea.make_case({"propeller": propeller, **tables}), blade))
    default = peaks(job)
    sizes = f"{len(job.mesh.tets):,} elements, {len(job.spots)} places refined"
    job = job.finer(FINER)
    converged = peaks(job)
    errors = {name: (value / converged[name][0] - 1, estimate) for name, (value, estimate) in default.items()}
    listed = ", ".join(f"{name} {true:+.2%} ({estimate:.2%})" for name, (true, estimate) in errors.items())
    left = max(estimate for _, estimate in converged.values())
    print(f"blade {seed}: {sizes}; converged {len(job.mesh.tets):,} ({left:.2%}): {listed}", flush=True)
    return list(errors.values())


def all_mesh_soundly(seeds: range) -> bool:
    figures = []
    for seed in seeds:
        try:
            figures.append(mesh_figures(seed))
        except (bladefea.AnalysisError, bladefea.InputError) as error:
            print(f"blade {seed}: {error}", flush=True)
    ratios, volumes, elements = np.array(figures).T
    print(f"{len(figures)} of {len(seeds)} meshed; least Jacobian ratio {ratios.min():.3f}")
    print(f"volume within {np.abs(volumes).max():.2%}")
    print("elements: least {:.0f}, median {:.0f}, most {:.0f}".format(*np.percentile(elements, [0, 50, 100])))
    return len(figures) == len(seeds) and np.abs(volumes).max() <= 0.01


def peaks_are_settled(seeds: range) -> bool:
    true, estimated = np.array([pair for seed in seeds for pair in stress_errors(seed)]).T
    size = np.abs(true)
    close = np.mean(size <= 0.01)
    covered = np.mean((size < 2 * estimated) | (size < 0.005))
    print(f"{len(true)} peaks: {true.min():+.2%} to {true.max():+.2%}, median size {np.median(size):.2%}")
    print(f"{close:.1%} within 1%; {covered:.1%} under twice their estimate, or under 0.5%")
    return size.max() <= 0.02 and close >= 0.9 and covered >= 0.95


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--meshed", type=int, default=1000)
    parser.add_argument("--solved", type=int, default=40)
    parser.add_argument("--first", type=int, default=3000, help="the first seed")
    arguments = parser.parse_args()
    first = arguments.first
    sound = not arguments.meshed or all_mesh_soundly(range(first, first + arguments.meshed))
    settled = not arguments.solved or peaks_are_settled(range(first, first + arguments.solved))
    sys.exit(0 if sound and settled else 1)


if __name__ == "__main__":
    main()
