"""Runs the edges on seeded blades, and holds the governing stress against a converged run's.

python benchmarks/edges.py [--first 1000] [--solved 200] [--converged 10]

The converged run does not use the product's search. It loads close places all along the outline, solves the worst of
them in full, and the very worst at twice and at three times the density. The benchmark fails if an edge is missing,
or if a stress is over 5% off.
"""

import argparse
import sys
import time
from functools import reduce
from operator import add
from pathlib import Path

import numpy as np

import bladefea
from bladefea.assess.edges.places import EdgeSolver
from bladefea.assess.edges.search import stretch_mm
from bladefea.fem.edge_model import place_peaks
from bladefea.fem.edge_patches import SIDES, Square, edge_model, responses, spots_under
from bladefea.mesh.edge_outline import Place

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from plausible_blades import plausible_blade

LIMIT = 0.05
MATERIAL = "13Cr4Ni"
# The places of the converged run lie this share of the largest patch apart, or of the radius if that is more.
STEP_SIDES = 0.25
STEP_RADII = 0.0125
# This many neighbours share a mesh. They are loaded with the three largest patches.
NEIGHBOURS = 6
SIZE_PER_SIDE = 0.5
# This many of the worst places are solved in full. From the highest down, they are then solved at twice the density,
# until the next is no more than this factor above the highest so found.
IN_FULL = 14
RIVAL = 1.005
# The finer meshes take the patches that have this share of the highest stress.
CONTENDS = 0.85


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
    return sorted(set(places), key=lambda place: solver.outline.middle_mm(place, side))


def on_one_mesh(solver: EdgeSolver, places: list[Place]) -> dict[Place, float]:
    sides = list(solver.pressures_MPa)[-3:]
    spots = reduce(add, (spots_under(solver.outline, place, sides[1:], SIZE_PER_SIDE) for place in places))
    model = edge_model(solver.outline, spots, solver.material, 1)
    squares = [Square(place, size, side) for place in places for size in sides for side in SIDES]
    stress = dict.fromkeys(places, 0.0)
    for square, found in zip(squares, responses(model, solver.outline, squares), strict=True):
        stress[square.place] = max(
            stress[square.place], solver.pressures_MPa[square.side_mm] * found.stress_per_pressure
        )
    return stress


def in_full(solver: EdgeSolver, place: Place, density: int = 1, before: dict | None = None) -> dict[float, float]:
    """The stress by the patch's side, for all patches or for those that could govern `before`."""
    pressures = solver.pressures_MPa
    if before:
        pressures = {side: pressures[side] for side in before if before[side] >= CONTENDS * max(before.values())}
    stress = dict.fromkeys(pressures, 0.0)
    for peak in place_peaks(solver.outline, solver.material, place, pressures, density):
        stress[peak.side_mm] = max(stress[peak.side_mm], pressures[peak.side_mm] * peak.stress_per_pressure)
    return stress


def converged_run(seed: int, standard: bladefea.Result) -> tuple[Place, float, float]:
    """The worst place, and its stress at twice and at three times the density."""
    pressures = {patch.area_mm2**0.5: patch.pressure_MPa for patch in standard.edges}
    solver = EdgeSolver(plausible_blade(seed), bladefea.material(MATERIAL), dict(sorted(pressures.items())))
    places = close_places(solver)
    rough = {}
    for first in range(0, len(places), NEIGHBOURS):
        rough |= on_one_mesh(solver, places[first : first + NEIGHBOURS])
    own = standard.edge_summary.by_edge[standard.edge_summary.governing]
    worst = [*sorted(rough, key=rough.get)[-IN_FULL:], Place(own.r_R, own.x_c)]
    full = {place: in_full(solver, place) for place in dict.fromkeys(worst)}
    finer = {}
    for place in sorted(full, key=lambda place: -max(full[place].values())):
        if all(max(full[place].values()) > RIVAL * max(found.values()) for found in finer.values()):
            finer[place] = in_full(solver, place, 2, full[place])
    place = max(finer, key=lambda place: max(finer[place].values()))
    return place, max(finer[place].values()), max(in_full(solver, place, 3, finer[place]).values())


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
