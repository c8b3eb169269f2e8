"""How near `bladefea size` comes to the lightest blade: against one factor on every thickness, and against
an optimiser that assumes nothing about stress.

    python benchmarks/sizing.py [EXAMPLE] [REFINE]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import linprog

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.results.study import Bounds
from bladefea.study.demand import demand
from bladefea.study.search import wrapped
from bladefea.study.sizing import size
from bladefea.study.thickness import Family

KNOTS, STEP = 11, 0.01
MOVES = (0.08, 0.08, 0.05, 0.03, 0.015)


def solved(case, blade, mesh=None):
    """The mass, the utilisation at every assessed node, and the mesh."""
    job = make_job(design_basis(case, blade))
    if mesh is not None:
        job = replace(job, given_mesh=wrapped(mesh, blade))
    result = check_job(job, only="blade")
    return result.data["blade"]["mass_kg"], demand(result).utilisation, job.mesh


def scaled_uniformly(case, family, factor, limit):
    for _ in range(3):
        mass, used, _ = solved(case, family.blade(factor * family.drawn_mm))
        factor *= np.sqrt(used.max() / limit)
    return mass, used.max()


def optimised(case, family, start_mm, limit):
    """Sequential linear programming on finite differences of the FE model, with more freedom and no fairing."""
    knots = np.linspace(family.original.hub_r_R, 1, KNOTS)
    mesh = solved(case, family.blade(start_mm))[2]

    def at(logs):
        design = start_mm * np.exp(PchipInterpolator(knots, logs)(np.maximum(family.r_R, knots[0])))
        return solved(case, family.blade(design), mesh)[:2]

    logs, least = np.zeros(KNOTS), np.log(family.bounds.min_thickness_mm / np.interp(knots, family.r_R, start_mm))
    mass, used = at(logs)
    for move in MOVES:
        nudged = [at(logs + STEP * unit) for unit in np.eye(KNOTS)]
        near = used > 0.6
        slopes = np.array([np.log(other[near] / used[near]) / STEP for _, other in nudged]).T
        bounds = [(max(-move, low), move) for low in least - logs]
        logs = (
            logs + linprog([other - mass for other, _ in nudged], slopes, np.log(limit / used[near]), bounds=bounds).x
        )
        mass, used = at(logs)
    return mass, used.max()


def main(example="open-pc5", refine="0.5"):
    read = bladefea.read_case(Path(bladefea.__file__).parent / "examples" / example / "case.toml")
    case = bladefea.make_case(read.given() | {"mesh": {"refine": float(refine)}})
    data = size(case).data
    family, last = Family(bladefea.case_blade(case), Bounds(**data["bounds"])), data["solves"][-1]
    limit = last["utilisation"]
    found = {
        f"sized, in {len(data['solves'])} solves": (last["mass_kg"], limit),
        "one factor": scaled_uniformly(case, family, data["uniform_scaling"]["factor"], limit),
        f"optimiser, {2 + len(MOVES) * (KNOTS + 1)} more solves": optimised(
            case, family, np.array(data["thickness"]["after_mm"]), limit
        ),
    }
    for name, (mass, used) in found.items():
        print(f"{name:28} {mass:8.1f} kg  {mass / last['mass_kg']:.3f} of the sized  utilisation {used:.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
