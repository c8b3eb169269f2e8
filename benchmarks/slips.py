"""Multiplies and divides each number of the examples by 1,000 in turn, as a slip of its unit would.

    python benchmarks/slips.py

A slip is silent if it runs without a new warning and yet improves the margin of any check by over 20%. The script
lists those, and fails if there is one, or if an unchanged example draws a warning about its numbers.
"""

import copy
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.inputs.review import review_inputs
from bladefea.assess.run import GROUPS
from bladefea.errors import AnalysisError, InputError

EXAMPLES = Path(bladefea.__file__).parent / "examples"
SLIP = 1000
IMPROVEMENT = 1.2
COARSE = 0.35
# The groups that a table's numbers can reach. Those of any other table reach them all.
REACH = {
    "hub": ("hub",),
    "shaftline": ("shaft",),
    "appendages": ("appendages",),
    "open_water": ("open-water", "hub"),
    "monitor": ("monitor",),
}

Place = tuple[str | int, ...]


def numbers(data: Any, place: Place = ()) -> Iterator[tuple[Place, float]]:
    if isinstance(data, dict | list):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from numbers(item, (*place, key))
    elif type(data) in (int, float) and data:
        yield place, data


def changed(data: dict[str, Any], place: Place, value: float) -> dict[str, Any]:
    data = copy.deepcopy(data)
    table: Any = data
    for key in place[:-1]:
        table = table[key]
    table[place[-1]] = int(value) if value == int(value) else value
    return data


def run(case: bladefea.Case, groups: tuple[str, ...]) -> tuple[dict[str, float], set[str]]:
    """The utilisation of each check, and the warnings."""
    if groups == ("monitor",):
        time_s = np.arange(4000) / 200
        torque_kNm = 350 + 300 * np.sin(2 * np.pi * 10 * time_s) * (np.abs(time_s - 10) < 2)
        result: Any = bladefea.monitor(case, np.column_stack([time_s, torque_kNm]))
    else:
        result = bladefea.check(case, only=groups, refine=COARSE)
    return {check.id: check.utilisation for check in result.checks if check.utilisation}, set(result.warnings)


def slips(folder: Path) -> Iterator[tuple[str, str]]:
    """What became of each slip, and its description."""
    data = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
    if data.get("shaftline", {}).pop("table", None):
        # The numbers of the mass-elastic table are typed out, so that they slip too.
        line = bladefea.read_case(folder / "case.toml").shaftline
        for key in ("mass", "spring", "gear_mesh"):
            data["shaftline"][key] = [row.model_dump(exclude_unset=True) for row in getattr(line, key)]
    true_case = bladefea.make_case(data, folder)
    basis = design_basis(true_case)
    for warning in review_inputs(true_case, basis.blade, basis.material, basis.ice).warnings:
        yield "false alarm", warning
    described = tuple(group.name for group in GROUPS if group.described(true_case))
    true_run = cache(lambda groups: run(true_case, groups))
    for place, value in numbers(data):
        for slipped in (value * SLIP, value / SLIP):
            what = f"{'.'.join(str(key + 1) if isinstance(key, int) else key for key in place)} = {slipped:g}"
            groups = REACH.get(str(place[0]), described)
            try:
                case = bladefea.make_case(changed(data, place, slipped), folder)
                if new := set(design_basis(case).findings.warnings) - set(basis.findings.warnings):
                    yield "warned" if len(new) <= 2 else "warned over twice", what
                    continue
                after, warnings = run(case, groups)
            except (InputError, AnalysisError):
                yield "refused", what
                continue
            before, true_warnings = true_run(groups)
            gains = {id: before[id] / after[id] for id in before.keys() & after.keys()}
            best = max(gains, key=lambda id: gains[id])
            if gains[best] <= IMPROVEMENT:
                yield "harmless", what
            else:
                # The warnings are counted, since one that the true case has too can hold other figures.
                outcome = "warned in the run" if len(warnings) > len(true_warnings) else "silent"
                yield outcome, f"{what}: {best} gains a factor of {gains[best]:.3g}"


def main() -> int:
    counts: Counter[str] = Counter()
    for folder in sorted(path.parent for path in EXAMPLES.glob("*/case.toml")):
        for outcome, what in slips(folder):
            counts[outcome] += 1
            if outcome not in ("refused", "warned", "harmless"):
                print(f"{outcome}: {folder.name}: {what}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.most_common()))
    return 1 if counts["silent"] or counts["false alarm"] else 0


if __name__ == "__main__":
    sys.exit(main())
