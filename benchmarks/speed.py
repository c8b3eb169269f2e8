"""bladefea, CalculiX and NGSolve side by side, on one mesh of the reference blade and its five load cases.

    python benchmarks/speed.py [--sizes 1 3 10] [--repeats 3]

Needs Linux or macOS, `ccx` on the path and `pip install ngsolve`. Run it on an idle machine.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from peers import CASE, problem

from bladefea.exchange.decks import write_deck

# About this many times the standard mesh's unknowns: refine and layers.
SIZES = {1: (1.0, 3), 3: (1.55, 4), 10: (2.6, 5)}
TWO_THREADS = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), "2")
# What the command chooses for itself.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}


def run(command, folder, threads):
    """Seconds, peak memory in GB and standard output."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(part) for part in command], cwd=folder, stdout=output, stderr=output, env=os.environ | threads
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if status or "*ERROR" in text:
        sys.exit(f"{command} failed:\n{text[-2000:]}")
    return seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024), text


def one_round(folder, refine, layers):
    """Seconds and GB of each, one after the other."""
    found, deflections = {}, []
    for name, threads in (("bladefea", ONE_THREAD), ("ngsolve", TWO_THREADS)):
        command = [sys.executable, Path(__file__).with_name("peers.py").resolve(), name, refine, layers]
        _, memory, text = run(command, folder, threads)
        answer = json.loads(text.splitlines()[-1])
        found[name] = answer["seconds"], memory
        deflections.append(answer["deflections"])
    assert np.allclose(*deflections, rtol=0.005), f"not the same problem: {deflections}"
    check = [sys.executable, "-m", "bladefea", "check", "case.toml", "--out", "out", "--only", "blade", "--no-report"]
    found["whole check"] = run(check, folder, {})[:2]
    found["calculix"] = run(["ccx", "deck"], folder, TWO_THREADS)[:2]
    return found


def measure(size, repeats):
    refine, layers = SIZES[size]
    mesh, material, loads = problem(refine, layers)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in CASE.parent.glob("*.csv"):
            (folder / source.name).write_bytes(source.read_bytes())
        (folder / "case.toml").write_text(f"{CASE.read_text()}\n[mesh]\nrefine = {refine}\nlayers = {layers}\n")
        write_deck(folder / "deck.inp", mesh, material, loads, solver="calculix")
        rounds = [one_round(folder, refine, layers) for _ in range(repeats)]
        stages = json.loads((folder / "out" / "results.json").read_text())["timings_s"]

    print(f"\nSize {size}: {mesh.points_mm.size:,} unknowns, {len(mesh.tets):,} elements, medians of {repeats}")
    for name in rounds[0]:
        print(f"  {name:12} {median(r[name][0] for r in rounds):7.2f} s {max(r[name][1] for r in rounds):6.2f} GB")
    for peer, ours in (("calculix", "bladefea"), ("ngsolve", "bladefea"), ("calculix", "whole check")):
        print(f"  {peer} / {ours}: {median(r[peer][0] / r[ours][0] for r in rounds):.1f}")
    per_unknown = ", ".join(f"{name} {1e6 * seconds / mesh.points_mm.size:.1f}" for name, seconds in stages.items())
    print(f"  microseconds per unknown in the check: {per_unknown}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", choices=SIZES, default=list(SIZES))
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for wanted in arguments.sizes:
        measure(wanted, arguments.repeats)
