"""The files of a sized blade, and the guard that keeps them from replacing any of the user's."""

import json
import tempfile
from collections.abc import Iterable
from pathlib import Path

import tomli_w

from bladefea.case.schema import Case
from bladefea.errors import InputError
from bladefea.files import read_text
from bladefea.geometry.blade import Blade
from bladefea.geometry.write import write_tables
from bladefea.study.bundle import file_content, named_files, renamed_files, sha256

CASE, SECTIONS, OFFSETS = "case.toml", "sections.csv", "offsets.csv"
SUMMARY, COMPARISON, CHART = "sizing.json", "sizing.csv", "sizing.png"
_HEAD = "# Written by `bladefea size`. sizing.json holds the bounds, and results.json says whether the blade passes.\n"


def case_files(case: Case, blade: Blade) -> dict[str, bytes]:
    """The case with this blade in place of its own, and every file that it names."""
    copies = _copies(case)
    data = renamed_files(case.given() | {"blade": {}}, copies.__getitem__)
    data["propeller"] |= {
        "diameter_m": round(blade.diameter_mm / 1000, 12),
        "hub_diameter_m": round(blade.hub_diameter_mm / 1000, 12),
        "blades": blade.blades,
    }
    # What was a default stays one, so that the results still report it.
    if not any(assumption.key == "propeller.hand" for assumption in blade.assumptions):
        data["propeller"]["hand"] = blade.hand
    data["blade"] = {"sections": SECTIONS, "offsets": OFFSETS, "rake": "generator"}
    data["blade"]["edge_thickness_mm"] = blade.edge_thickness_mm
    if blade.root_fillet_mm or case.blade.root_fillet_mm is not None:
        data["blade"]["root_fillet_mm"] = blade.root_fillet_mm
    with tempfile.TemporaryDirectory() as folder:
        tables = {path.name: path.read_bytes() for path in write_tables(blade, folder)}
    fields = {name: file_content(path) for path, name in copies.items()}
    return {CASE: (_HEAD + tomli_w.dumps(data)).encode(), **tables, **fields}


def _copies(case: Case) -> dict[Path, str]:
    """A name in the new folder for each file of the case but the blade's."""
    paths = named_files(case.given() | {"blade": {}})
    return {path: f"field{number}-{path.name}" for number, path in enumerate(paths, 1)}


def replaceable_files(case: Case, folder: Path) -> list[Path]:
    """What an earlier sizing left in the folder. Raises an InputError if any other file is in the way."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a folder for the results.")
    inputs = [*named_files(case.given()), *([case.path] if case.path else [])]
    hashes = _earlier_hashes(folder)
    names = (CASE, SECTIONS, OFFSETS, *_copies(case).values(), COMPARISON, CHART, SUMMARY)
    found = [folder / name for name in names if (folder / name).exists()]
    for path in found:
        if _is_among(path, inputs):
            why = "is an input of this case"
        elif hashes is None:
            why = "is not from an earlier sizing"
        elif path.name not in (CHART, SUMMARY) and hashes.get(path.name) != sha256(file_content(path)):
            why = "has been changed since the last sizing"
        else:
            continue
        raise InputError(f"{path} {why}, and would be overwritten. Choose another folder with --out.")
    return found


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return any(other.exists() and path.samefile(other) for other in others)


def _earlier_hashes(folder: Path) -> dict[str, str] | None:
    try:
        return dict(json.loads(read_text(folder / SUMMARY))["written_sha256"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
