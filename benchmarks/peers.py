"""One solve of the reference blade's five load cases, in a process of its own. speed.py runs this.

    python benchmarks/peers.py bladefea|ngsolve REFINE LAYERS

Prints the seconds taken and the largest deflection of each load case, as JSON.
"""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.blade.solves import rule_patch_loads
from bladefea.assess.job import make_job
from bladefea.cli.tuning import tune_process
from bladefea.fem.stiffness import lame

CASE = Path(bladefea.__file__).parent / "examples" / "open-pc5" / "case.toml"


def problem(refine, layers):
    job = replace(make_job(design_basis(bladefea.read_case(CASE)), refine), layers=layers)
    return job.mesh, job.basis.material, rule_patch_loads(job.mesh, job.basis.ice)


def by_bladefea(mesh, material, loads):
    """Assembly, factorisation, solves and stress recovery. As for the peer, loading the library is not timed."""
    import cvxopt.cholmod  # noqa: F401

    blade_model, solve = bladefea.blade_model, bladefea.solve
    start = time.perf_counter()
    solutions = solve(blade_model(mesh, material), [load.forces_N for load in loads.values()])
    return time.perf_counter() - start, [solution.displacement_mm for solution in solutions]


def by_ngsolve(mesh, material, loads):
    """Assembly, factorisation and solves, on the same curved elements. It recovers no stress."""
    import ngsolve as ng

    theirs, corners, regions = netgen_mesh(mesh, loads)
    first, shear = lame(1000 * material.youngs_modulus_GPa, material.poisson)
    ng.SetNumThreads(2)
    space = ng.VectorH1(theirs, order=2, dirichlet="clamp")
    u, v = space.TnT()
    solutions = [ng.GridFunction(space) for _ in loads]
    start = time.perf_counter()
    with ng.TaskManager():
        energy = 2 * shear * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))) + first * ng.div(u) * ng.div(v)
        stiffness = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True).Assemble()
        inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        for (name, load), solution in zip(loads.items(), solutions, strict=True):
            loaded = "|".join(region for region in regions if name in region)
            force = ng.LinearForm(-load.pressure_MPa * ng.specialcf.normal(3) * v * ng.ds(loaded)).Assemble()
            solution.vec.data = inverse * force.vec
    seconds = time.perf_counter() - start
    return seconds, [solution.vec.FV().NumPy().reshape(3, -1)[:, :corners].T for solution in solutions]


def netgen_mesh(mesh, loads):
    import netgen.meshing as netgen
    import ngsolve

    # Netgen wants the corner nodes first, the other orientation, and its own order of the middle nodes.
    is_corner = np.isin(np.arange(len(mesh.points_mm)), mesh.tets[:, :4])
    order = np.argsort(~is_corner, kind="stable")
    number = np.argsort(order)
    built = netgen.Mesh(dim=3)
    points = [built.Add(netgen.MeshPoint(netgen.Pnt(*point))) for point in mesh.points_mm[order]]
    solid = built.AddRegion("blade", dim=3)
    for tet in number[mesh.tets[:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]]]:
        built.Add(netgen.Element3D(solid, [points[node] for node in tet]))
    patches = {name: set(map(tuple, load.triangles)) for name, load in loads.items()}
    regions = {}
    for triangle in mesh.surface:
        name = "_".join(name for name, patch in patches.items() if tuple(triangle) in patch)
        name = "clamp" if mesh.clamped[triangle].all() else name or "free"
        if name not in regions:
            regions[name] = built.AddRegion(name, dim=2)
        built.Add(netgen.Element2D(regions[name], [points[node] for node in number[triangle[[0, 1, 2, 4, 5, 3]]]]))
    return ngsolve.Mesh(built), np.count_nonzero(is_corner), regions


if __name__ == "__main__":
    tune_process()  # as the command does; the peer gets the same allocator settings
    solver = {"bladefea": by_bladefea, "ngsolve": by_ngsolve}[sys.argv[1]]
    seconds, displacements = solver(*problem(float(sys.argv[2]), int(sys.argv[3])))
    print(json.dumps({"seconds": seconds, "deflections": [np.linalg.norm(u, axis=1).max() for u in displacements]}))
