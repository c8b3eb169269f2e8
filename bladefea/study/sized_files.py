"""The files of a sized blade, and the guard that keeps them from replacing any of the user's."""

import copy
import json
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bladefea.assess.basis import DesignBasis
from bladefea.case.base import named_files
from bladefea.case.schema import Case
from bladefea.case.user_loads import FieldTable
from bladefea.errors import InputError
from bladefea.exchange.field_files import read_field
from bladefea.files import read_text, sha256
from bladefea.geometry.blade import Blade
from bladefea.geometry.write import write_tables
from bladefea.study.bundle import file_content, renamed_files
from bladefea.study.keys import changed
from bladefea.tables.write import csv_content

CASE = "case.toml"
SECTIONS = "sections.csv"
OFFSETS = "offsets.csv"
SUMMARY = "sizing.json"
COMPARISON = "sizing.csv"
CHART = "sizing.png"
# A field's points are rounded to these decimals of r/R and x/c, to find those that fall on one place.
_DECIMALS = 9
_HEAD = "# Written by `bladefea size`. sizing.json holds the bounds, and results.json says whether the blade passes.\n"


@dataclass(frozen=True, eq=False)
class Template:
    """A case as `data` for any thickness of its blade, and the `files` that it names."""

    data: dict[str, Any]
    files: dict[str, bytes]


def make_template(basis: DesignBasis) -> Template:
    """Pressure fields go by r/R and x/c here: Cartesian points would miss a surface that has moved."""
    data = basis.case.given()
    files = {}
    for name, (place, table) in _fields(basis.case).items():
        try:
            field = read_field(basis.blade, table, "").field
        except InputError as error:
            raise basis.error(str(error)) from None
        rows: list[tuple[float, float, str, float]] = []
        for side, on_side in (("face", field.on_face), ("back", field.on_back)):
            # Points beyond an edge fall on one place, for which a table may hold only one pressure.
            points = np.column_stack([field.r_R, field.x_c])[on_side].round(_DECIMALS)
            places, same = np.unique(points, axis=0, return_inverse=True)
            mean = np.bincount(same.ravel(), field.pressure_MPa[on_side]) / np.bincount(same.ravel())
            rows += [(r_R, x_c, side, pressure) for (r_R, x_c), pressure in zip(places, mean, strict=True)]
        files[name] = csv_content(("r/R", "x/c", "side", "p [MPa]"), rows)
        kept = table.model_dump(include={"max_uncovered_percent"}, exclude_unset=True)
        data = changed(data, place, {"file": name, **kept})
    return Template(renamed_files(data | {"blade": _blade_table(basis.blade, basis.case)}, str), files)


def _fields(case: Case) -> dict[str, tuple[tuple[str | int, ...], FieldTable]]:
    """By the name of its new file, each pressure field's place in the case and its table."""
    found: dict[str, tuple[tuple[str | int, ...], FieldTable]] = {
        f"field-{table.name}.csv": (("load_case", i, "field"), table.field)
        for i, table in enumerate(case.load_case)
        if table.field
    }
    if case.mean_stress and case.mean_stress.field:
        found["field-mean.csv"] = ("mean_stress", "field"), case.mean_stress.field
    return found


def _blade_table(blade: Blade, case: Case) -> dict[str, str | float]:
    table: dict[str, str | float] = {"sections": SECTIONS, "offsets": OFFSETS, "rake": "generator"}
    # A default is left unwritten, so that the results still report it.
    if blade.root_fillet_mm or case.blade.root_fillet_mm is not None:
        table["root_fillet_mm"] = blade.root_fillet_mm
    return table


def case_files(template: Template, blade: Blade) -> dict[str, bytes]:
    """The case of this blade, and every file that it names."""
    data = copy.deepcopy(template.data)
    data["propeller"] |= {
        "diameter_m": round(blade.diameter_mm / 1000, 12),
        "hub_diameter_m": round(blade.hub_diameter_mm / 1000, 12),
        "blades": blade.blades,
    }
    if not any(assumption.key == "propeller.hand" for assumption in blade.assumptions):
        data["propeller"]["hand"] = blade.hand
    data["blade"]["edge_thickness_mm"] = blade.edge_thickness_mm
    with tempfile.TemporaryDirectory() as folder:
        tables = {path.name: path.read_bytes() for path in write_tables(blade, folder)}
    return {CASE: (_HEAD + tomli_w.dumps(data)).encode(), **tables, **template.files}


def replaceable_files(case: Case, folder: Path) -> list[Path]:
    """What an earlier sizing left in the folder. Raises an InputError if any other file is in the way."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a folder for the results.")
    inputs = [*named_files(case.given()), *([case.path] if case.path else [])]
    hashes = _earlier_hashes(folder)
    names = (CASE, SECTIONS, OFFSETS, *_fields(case), COMPARISON, CHART, SUMMARY)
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
