"""The files of a sized blade."""

import copy
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bladefea.assess.basis import DesignBasis
from bladefea.case.read import input_files
from bladefea.case.schema import Case
from bladefea.case.user_loads import FieldTable
from bladefea.errors import InputError
from bladefea.exchange.field_files import read_field
from bladefea.files import file_sha256, read_text
from bladefea.geometry.blade import Blade
from bladefea.geometry.write import table_contents
from bladefea.ledger import recorded_hashes
from bladefea.overwriting import protect_inputs
from bladefea.results.folder import FileSet
from bladefea.study.bundle import renamed_files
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
    return {CASE: (_HEAD + tomli_w.dumps(data)).encode(), **table_contents(blade), **template.files}


def _is_from_sizing(path: Path) -> bool:
    """Without a ledger, the summary beside a file tells whether a sizing wrote it."""
    try:
        hashes = dict(json.loads(read_text(path.with_name(SUMMARY)))["written_sha256"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return False
    if path.name == CHART:
        return not recorded_hashes(path.with_name(SUMMARY))
    return bool(hashes.get(path.name) == file_sha256(path))


SIZING_FILES = FileSet(
    SUMMARY, (CASE, SECTIONS, OFFSETS, COMPARISON, CHART), "sizing_OUT_OF_DATE.txt", witness=_is_from_sizing
)


def protect_files(case: Case, folder: Path, force: bool, *, with_chart: bool) -> None:
    """Raises an InputError if an input, or another file of the user's, is in the way of the sizing's files."""
    names = [CASE, SECTIONS, OFFSETS, *_fields(case), COMPARISON, SUMMARY]
    protect_inputs([folder / name for name in (*names, CHART)], input_files(case))
    SIZING_FILES.protect(folder, force, [*names, CHART] if with_chart else names)
