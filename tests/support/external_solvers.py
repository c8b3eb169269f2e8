"""What the tests of decks and of their results share."""

import os
import shutil
import subprocess
from functools import cache

import numpy as np
from cases import job_of, reference_case
from programs import needed

import bladefea
from bladefea.external.export import case_steps

COARSE = 0.5
# Overlapping patches of both kinds, with rotation.
OWN_LOAD = {
    "name": "hit",
    "rpm": 150.0,
    "patch": [
        {"side": "face", "r_R": [0.6, 0.9], "pressure_MPa": 0.3},
        {"side": "face", "r_R": [0.8, 1.0], "pressure_MPa": 0.2},
        {"side": "back", "r_R": [0.6, 0.8], "x_c": [0.2, 0.5], "force_kN": 80.0, "direction": "fixed"},
    ],
}


def coarse_case(**tables):
    return reference_case(**{"mesh": {"refine": COARSE}} | tables)


def solved(job):
    steps = case_steps(job).steps
    return dict(zip(steps, bladefea.solve(job.model, [step.forces_N for step in steps.values()]), strict=True))


@cache
def reference(refine=COARSE):
    """The reference case's mesh and its solutions."""
    job = job_of(coarse_case(), refine)
    return job.mesh, solved(job)


def write_table(path, points, stresses, *, rows=slice(None), moved=None, named=True, numbers=None):
    """A table of all load cases. `points` may be one array, one for each load case, or None."""
    with path.open("w") as file:
        file.write(
            "step,node," + "x,y,z," * (points is not None) + "sxx,syy,szz,sxy,syz,sxz" + ",ux,uy,uz" * bool(moved)
        )
        for index, (name, stress) in enumerate(stresses.items(), 1):
            at = [] if points is None else [points[name] if isinstance(points, dict) else points]
            values = np.column_stack([*at, stress, *([moved[name]] if moved else [])])[rows]
            nodes = (np.arange(len(stress)) + 1 if numbers is None else numbers)[rows]
            for node, row in zip(nodes, values.tolist(), strict=True):
                file.write(f"\n{name if named else index},{node}," + ",".join(f"{value:.5e}" for value in row))
    return path


def run_calculix(deck):
    ccx = needed(shutil.which("ccx"), "CalculiX (ccx) is not installed; on Debian it is calculix-ccx")
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    run = subprocess.run(
        [ccx, deck.stem], cwd=deck.parent, env=environment, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0 and "*ERROR" not in run.stdout and "*WARNING" not in run.stdout, run.stdout[-2000:]
    return deck.with_suffix(".frd")
