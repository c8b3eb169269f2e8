"""Runs the edges on seeded blades, and holds the governing stress against a converged run's.

python benchmarks/edges.py [--first 1000] [--solved 200] [--converged 10]

The converged run does not use the product's search. It loads close places all along the outline, and solves the worst
of them at twice and at three times the density. It fails if an edge is missing, or if a stress is over 5% off.
"""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import bladefea
from bladefea.assess.edges.places import EdgeSolver
from bladefea.assess.edges.search import stretch_mm
from bladefea.fem.edge_patches import SIDES, Square, edge_model, responses, spots_under
from bladefea.mesh.edge_outline import Place

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from plausible_blades import plausible_blade

LIMIT = 0.05
MATERIAL = "13Cr4Ni"
# The places of the converged run lie this share of the largest patch apart, or of the radius if that is more.
STEP_SIDES = 0.2
STEP_RADII = 0.0125
# Each is loaded with this many of the largest patches, on elements of this share of each patch's side.
PATCHES = 5
SIZE_PER_SIDE = 0.4
# This many of the worst places are solved in full.
WORST = 4


def standard_run(seed: int) -> bladefea.Result:
    """The limit is so high that no passing thickness is solved."""
    blade = plausible_blade(seed)
    propeller = {"rpm": 6e5 / blade.diameter_mm, "pitch_control": "fixed", "ducted": seed % 3 == 2, "reversing": True}
    tables = {"material": {"name": MATERIAL}, "ice": {"class": "PC6"}, "edges": {"limit_MPa": 2500}}
    return bladefea.check(bladefea.make_case({"propeller": propeller, **tables}), blade=blade, only="edges")


def close_places(solver: EdgeSolver) -> list[Place]:
    side = max(solver.pressures_MPa)
    step = max(STEP_SIDES * side, STEP_RADII * solver.blade.radius_mm)
    places = [Place(1.0, 0.0), Place(1.0, 1.0)]
    for edge in ("leading", "tip", "trailing"):
        start, end = stretch_mm(solver.outline, edge, round(solver.blade.hub_r_R + 0.15, 3), side)
        places += map(solver.outline.place, np.linspace(start, end, int((end - start) / step) + 2))
    return list(dict.fromkeys(places))


def on_one_mesh(solver: EdgeSolver, place: Place, patches: int) -> float:
    sides = list(solver.pressures_MPa)[-patches:]
    model = edge_model(solver.outline, spots_under(solver.outline, place, sides, SIZE_PER_SIDE), solver.material, 1)
    squares = [Square(place, size, side) for size in sides for side in SIDES]
    found = zip(squares, responses(model, solver.outline, squares), strict=True)
    return max(solver.pressures_MPa[square.side_mm] * response.stress_per_pressure for square, response in found)


def in_full(solver: EdgeSolver, place: Place, density: int) -> float:
    peaks = replace(solver, density=density).solve([place])[0][place]
    return max(solver.pressures_MPa[peak.side_mm] * peak.stress_per_pressure for peak in peaks)


def converged_run(seed: int, standard: bladefea.Result) -> tuple[Place, float, float]:
    """The worst place, and its stress at twice and at three times the density."""
    pressures = {patch.area_mm2**0.5: patch.pressure_MPa for patch in standard.edges}
    solver = EdgeSolver(plausible_blade(seed), bladefea.material(MATERIAL), dict(sorted(pressures.items())))
    ranked = sorted(close_places(solver), key=lambda place: -on_one_mesh(solver, place, PATCHES))
    own = standard.edge_summary.by_edge[standard.edge_summary.governing]
    finer = {place: in_full(solver, place, 2) for place in dict.fromkeys([*ranked[:WORST], Place(own.r_R, own.x_c)])}
    worst = max(finer, key=finer.__getitem__)
    return worst, finer[worst], in_full(solver, worst, 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--solved", type=int, default=200)
    parser.add_argument("--converged", type=int, default=10, help="how many of the first seeds get a converged run")
    arguments = parser.parse_args()

    seconds = []
    estimates = []
    differences = []
    for seed in range(arguments.first, arguments.first + arguments.solved):
        start = time.process_time()
        result = standard_run(seed)
        seconds.append(time.process_time() - start)
        missing = [c for c in result.checks if c.group == "edges" and c.value is None and c.id != "edges.large_patches"]
        if missing:
            print(f"blade {seed}: {missing[0].id} is not assessed. {missing[0].note}", flush=True)
            continue
        worst = result.edge_summary.by_edge[result.edge_summary.governing]
        estimates.append(worst.stress_error)
        line = (
            f"blade {seed}: {seconds[-1]:.1f} s, {worst.max_von_mises_MPa:.1f} MPa +-{worst.stress_error:.1%} "
            f"under {worst.area_mm2:.0f} mm2 at {Place(worst.r_R, worst.x_c)}"
        )
        if seed < arguments.first + arguments.converged:
            place, finer, finest = converged_run(seed, result)
            differences.append(worst.max_von_mises_MPa / finest - 1)
            line += f"; converged {finer:.1f} and {finest:.1f} MPa at {place}: {differences[-1]:+.1%}"
        print(line, flush=True)

    print(f"{len(estimates)} of {arguments.solved} have all three edges; median {np.median(seconds):.1f} s")
    print(
        f"the estimated error of the governing stress is within {LIMIT:.0%} on {np.sum(np.array(estimates) <= LIMIT)}"
    )
    if differences:
        print(f"against the converged runs: {min(differences):+.1%} to {max(differences):+.1%}")
    return int(len(estimates) < arguments.solved or np.abs(differences).max(initial=0) > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
