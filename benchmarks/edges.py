"""The edges' time over that of the five load cases, on the reference blade. Fails above three.

python benchmarks/edges.py
"""

import sys
import time
from importlib import resources

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.edges import group as edges
from bladefea.assess.job import make_job
from bladefea.assess.propeller_loads import case_patch

LIMIT = 3.0
REPEATS = 3


def load_cases(basis):
    """Mesh, assemble, solve and recover."""
    job = make_job(basis)
    loads = [bladefea.patch_load(job.mesh, case_patch(case), force_kN=case.force_kN) for case in basis.ice.cases]
    bladefea.solve(job.model, [load.forces_N for load in loads])


def all_edges(basis):
    edges.assess(make_job(basis))


def seconds(work, basis):
    start = time.perf_counter()
    work(basis)
    return time.perf_counter() - start


def main():
    basis = design_basis(bladefea.read_case(resources.files("bladefea.examples") / "open-pc5" / "case.toml"))
    # Taken in turn, so that a busy machine slows both. The least time also leaves out the imports.
    runs = [(seconds(load_cases, basis), seconds(all_edges, basis)) for _ in range(REPEATS)]
    blade, edge = map(min, zip(*runs, strict=True))
    print(f"five load cases {blade:.2f} s, edges {edge:.2f} s, ratio {edge / blade:.2f} (limit {LIMIT:g})")
    return int(edge > LIMIT * blade)


if __name__ == "__main__":
    sys.exit(main())
