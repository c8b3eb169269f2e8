"""Exports generated blades with a random placement, facet size and noise, reads them back, and solves both.

python benchmarks/cad_round_trip.py [FIRST_SEED [COUNT]]

The static margin should lie within 3% of the tables', or a warning should give the reason. The reader was developed on
seeds below 100.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import bladefea

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from cad_exports import export_of, read_back

TOLERANCE = 0.03
# Only these warnings give a reason for a wrong margin.
REASONS = ("Bending stress may be off", "The other end would swap")


def static_check(blade):
    propeller = {"rpm": 560_000 / blade.diameter_mm, "pitch_control": "fixed", "ducted": False, "reversing": True}
    case = bladefea.make_case({"propeller": propeller, "material": {"name": "CU3"}, "ice": {"class": "PC6"}})
    return bladefea.check(case, blade=blade, only="blade").get_check("blade.static")


def compare(seed, folder):
    export = export_of(seed)
    try:
        blade, was_asked = read_back(export, folder)
        tables, read = static_check(export.blade), static_check(blade)
    except (bladefea.InputError, bladefea.AnalysisError) as error:
        print(f"{seed}: {export}: refused: {str(error)[:200]}", flush=True)
        return "refused"
    error = read.value / tables.value - 1
    warned = any(reason in warning for reason in REASONS for warning in blade.warnings)
    if abs(error) <= TOLERANCE:
        outcome = "within 3%, with a warning" if warned else "within 3%"
    else:
        outcome = "off, with a warning" if warned else "OFF IN SILENCE"
    asked = ", after a question" if was_asked else ""
    print(f"{seed}: {export}: {error:+.1%}, {outcome}{asked}; at {read.at} for {tables.at}", flush=True)
    return outcome


if __name__ == "__main__":
    first, count = (int(text) for text in [*sys.argv[1:], *["100", "50"][len(sys.argv) - 1 :]])
    with tempfile.TemporaryDirectory() as name:
        outcomes = Counter(compare(seed, Path(name)) for seed in range(first, first + count))
    for outcome, number in outcomes.most_common():
        print(f"{number:3d} {outcome}")
