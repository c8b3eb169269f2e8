"""Where the Finnish-Swedish Ice Class Rules 2021 have what the code knows by its number in UR I3 Rev.2."""

import re
from collections.abc import Iterable

BALTIC = "FSICR 2021"

# What chapter 6 has as its own clause, table or equation.
BALTIC_NUMBERS = {
    "3.1": "6.4.1",
    "3.2": "6.4.2",
    "5.3": "6.5.1",
    "5.3.1": "6.5.1.1",
    "5.3.2": "6.5.1.2",
    "5.3.3": "6.5.1.3",
    "5.3.4": "6.5.1.4",
    "5.3.5": "6.5.1.5",
    "5.3.6": "6.5.1.6",
    "5.3.7": "6.5.1.7",
    "5.3.8": "6.5.1.8",
    "5.3.9": "6.5.1.9",
    "5.4.1": "6.5.4.1",
    "5.4.2": "6.5.4.2",
    "5.5.1": "6.5.2.1",
    "5.5.2": "6.5.2.2",
    "5.6": "6.5.3",
    "5.6.1": "6.5.3.1",
    "5.6.2": "6.5.3.2",
    "5.6.3": "6.5.3.4.1",
    "5.6.3.1": "6.5.3.4.1",
    "5.6.3.2": "6.5.3.4.2",
    "5.6.4": "6.5.3.3",
    "5.7": "6.5.3.4.3",
    "6.1": "6.6.1",
    "6.3.1": "6.6.2.1",
    "6.3.2": "6.6.2.2",
    "6.3.3.1": "6.6.2.3",
    "6.3.3.2": "6.6.2.3",
    "6.3.3.3": "6.6.2.4",
    "6.4.1": "6.6.3",
    "6.5": "6.6.4",
    "6.6": "6.6.5.1",
    "Table 3": "Table 6-3",
    "Table 4": "Table 6-4",
    "Table 5": "Table 6-5",
    "Table 6": "Table 6-6",
    "Table 7": "Table 6-8",
    "Table 8": "Table 6-9",
    "Table 9": "Table 6-11",
    "Table 10": "Table 6-12",
    "Table 11": "Table 6-10",
    "Table 12": "Table 6-13",
    "Table 13": "Table 6-14",
    "Table 14": "Table 6-15",
    "Eq. 1": "Eq. 6.1",
    "Eq. 2": "Eq. 6.2",
    "Eq. 3": "Eq. 6.3",
    "Eq. 4": "Eq. 6.4",
    "Eq. 5": "Eq. 6.5",
    "Eq. 6": "Eq. 6.6",
    "Eq. 7": "Eq. 6.7",
    "Eq. 8": "Eq. 6.8",
    "Eq. 9": "6.5.1.4",
    "Eq. 10": "Eq. 6.9",
    "Eq. 11": "Eq. 6.10",
    "Eq. 12": "Eq. 6.11",
    "Eq. 13": "Eq. 6.12",
    "Eq. 14": "Eq. 6.13",
    "Eq. 17": "Eq. 6.14",
    "Eq. 18": "Eq. 6.16",
    "Eq. 19": "Eq. 6.35",
    "Eq. 20": "Eq. 6.36",
    "Eq. 21": "Eq. 6.37",
    "Eq. 22": "Eq. 6.17",
    "Eq. 23": "Eq. 6.18",
    "Eq. 24": "Eq. 6.19",
    "Eq. 25": "Eq. 6.20",
    "Eq. 26": "Eq. 6.21",
    "Eq. 27": "Eq. 6.22",
    "Eq. 28": "Eq. 6.23",
    "Eq. 29": "Eq. 6.24",
    "Eq. 30": "Eq. 6.25",
    "Eq. 31": "Eq. 6.26",
    "Eq. 32": "Eq. 6.29",
    "Eq. 33": "Eq. 6.31",
    "Eq. 34": "Eq. 6.33",
    "Eq. 36": "Eq. 6.27",
    "Eq. 37": "Eq. 6.28",
    "Eq. 38": "Eq. 6.34",
    "Eq. 41": "Eq. 6.38",
    "Eq. 42": "Eq. 6.39",
    "Eq. 43": "Eq. 6.40",
    "Eq. 44": "Eq. 6.41",
    "Eq. 45": "Eq. 6.41",
    "Eq. 46": "Eq. 6.41",
    "Eq. 47": "Eq. 6.42",
    "Eq. 48": "Eq. 6.44",
    "Eq. 49": "Eq. 6.45",
    "Eq. 50": "Eq. 6.43",
}

# Chapter 6 sets safety factors for these parts but gives no formulas. Each entry has the clause that does so, and the
# clauses and equations of UR I3 that fill the gap. The first entry that fits holds.
_BALTIC_REQUIREMENTS = (
    ("6.6.3", ("6.4", "6.5.1"), (*range(53, 60), 62)),
    ("6.6.4.1", ("6.5.2.1",), (65,)),
    ("6.6.4", ("6.5",), (60, *range(63, 76))),
)


def baltic_citation(ur_i3: str) -> str:
    """Cites the Baltic rules for a list of references to UR I3, and names UR I3 for what they lack.

    >>> baltic_citation("Eq. 20, 21")
    'FSICR 2021 Eq. 6.36, 6.37'
    >>> baltic_citation("Eq. 54")
    'FSICR 2021 6.6.3, using UR I3 Eq. 54'
    >>> baltic_citation("Eq. 51")
    'UR I3 Eq. 51 (not in FSICR 2021)'
    """
    listed = references(ur_i3)
    own = [BALTIC_NUMBERS[reference] for reference in listed if reference in BALTIC_NUMBERS]
    borrowed = [reference for reference in listed if reference not in BALTIC_NUMBERS]
    if not borrowed:
        return f"{BALTIC} {_joined(own)}"
    if requirements := own or [clause for clause in map(_requirement, borrowed) if clause][:1]:
        return f"{BALTIC} {_joined(requirements)}, using UR I3 {_joined(borrowed)}"
    return f"UR I3 {ur_i3} (not in {BALTIC})"


def references(listed: str) -> list[str]:
    """Each reference of a list such as "5.3.7, Eq. 45 to 47, 49" or "Tables 7, 8", written out in full."""
    found = []
    kind = ""
    for item in listed.split(", "):
        numbered = re.fullmatch(r"(?:(Eq\.|Table)s? )?(\d+)(?: to (\d+))?", item)
        kind = (numbered[1] or kind) if numbered else ""
        if numbered and kind:
            found += [f"{kind} {n}" for n in range(int(numbered[2]), int(numbered[3] or numbered[2]) + 1)]
        else:
            found.append(item)
    return found


def _requirement(reference: str) -> str | None:
    for clause, clauses, equations in _BALTIC_REQUIREMENTS:
        within = any(f"{reference}.".startswith(f"{number}.") for number in clauses)
        if within or reference in [f"Eq. {number}" for number in equations]:
            return clause
    return None


def _joined(listed: Iterable[str]) -> str:
    """Each reference once, with "Eq." only before the first of a run of equations."""
    unique = list(dict.fromkeys(listed))
    return ", ".join(
        reference.removeprefix("Eq. ") if before.startswith("Eq. ") else reference
        for before, reference in zip(["", *unique], unique, strict=False)
    )
