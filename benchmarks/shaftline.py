"""The time of a 13-mass shaft line over that of the blade check. Fails if the line takes twice as long.

python benchmarks/shaftline.py
"""

import sys
import time
import tomllib
from importlib import resources

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.shaft.line import Line
from bladefea.assess.shaft.plant import make_plant
from bladefea.assess.shaft.time_domain import time_domain
from bladefea.case.read import make_case

REPEATS = 3
LIMIT = 2
FOLDER = resources.files("bladefea.examples") / "open-pc5"
CYLINDERS = [f"cylinder {i}" for i in range(1, 7)]


def shaft_line(harmonics):
    """A geared six-cylinder diesel with a generator and a progressive coupling, free to run from 80 to 150 rpm."""
    inertias = {"propeller": 9200, "sleeve": 420, "wheel": 2600, "pinion": 45, "generator": 32, "hub": 110}
    inertias |= {"flywheel": 1450} | dict.fromkeys(CYLINDERS, 170)
    springs = [("propeller", "sleeve", 58, 180), ("sleeve", "wheel", 36, 180), ("pinion", "generator", 0.45, 6)]
    springs += [("pinion", "hub", 30, 180), ("hub", "flywheel", 0.85, 5.5)]
    springs += [(a, b, 140, 50) for a, b in zip(["flywheel", *CYLINDERS], CYLINDERS, strict=False)]
    tables = [{"name": b, "between": [a, b], "stiffness_MNm_rad": k, "magnifier": m} for a, b, k, m in springs]
    tables[4] |= {"cubic_MNm_rad3": 2.0, "twist_limit_deg": 26, "limiter_stiffness_MNm_rad": 40}
    engine = {"masses": CYLINDERS, "strokes": 4, "cylinders": 6, "elastic_coupling": True}
    engine |= {"speed_percent": [0, 50, 85, 100], "torque_percent": [35, 60, 100, 100]}
    engine |= {"firing_angles_deg": [0, 480, 240, 600, 120, 360], "harmonic": harmonics}
    return {
        "min_rpm": 80,
        "mass": [{"name": name, "inertia_kgm2": inertia} for name, inertia in inertias.items()],
        "spring": tables,
        "gear_mesh": [{"pinion": "pinion", "wheel": "wheel", "ratio": 4}],
        "engine": engine,
    }


def make(harmonics):
    data = tomllib.loads((FOLDER / "case.toml").read_text(encoding="utf-8"))
    data["propeller"] |= {"drive": "diesel", "power_kW": 5500}
    return make_case(data | {"shaftline": shaft_line(harmonics)}, FOLDER)


def four_cases(case):
    """From every operating point, with the search for the worst. Returns the work, and counts its runs."""
    basis = design_basis(case)
    line = Line(basis, case.shaftline, basis.ice)
    _, response, _ = time_domain(make_plant(line))
    return lambda: time_domain(make_plant(line)), len(response.runs) * response.engine_phases


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main():
    case = make([])
    plain, runs = four_cases(case)
    phased, phased_runs = four_cases(make([{"order": 3, "torque_kNm": 12}]))
    works = (lambda: bladefea.check(case, only="blade"), plain, phased)
    # Taken in turn, so that a busy machine slows all. The least time also leaves out the imports.
    blade, line, swept = map(min, zip(*([seconds(work) for work in works] for _ in range(REPEATS)), strict=True))
    print(f"blade check {blade:.2f} s")
    print(f"four cases, {runs} runs: {line:.2f} s, ratio {line / blade:.2f} (limit {LIMIT})")
    print(f"with an engine order at every phase, {phased_runs} runs: {swept:.2f} s, ratio {swept / blade:.2f}")
    return int(line >= LIMIT * blade)


if __name__ == "__main__":
    sys.exit(main())
