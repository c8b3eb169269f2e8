"""Sizing: the lightest smooth thickness distribution that passes every required check of the blade."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from bladefea.arguments import as_path
from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.case.read import as_case
from bladefea.case.schema import Case
from bladefea.files import sha256, write_files
from bladefea.notebook import html_table
from bladefea.results.folder import mark, unmark
from bladefea.results.model import to_json
from bladefea.results.result import Result
from bladefea.results.store import RESULT_FILES
from bladefea.results.study import Comparison, SizingSummary, Thickness, Utilisations
from bladefea.study.comparison import along_radius, comparison, conclusion, side_effects, uniform_scaling
from bladefea.study.demand import blade_checks, sized_checks
from bladefea.study.search import Search
from bladefea.study.sized_files import CHART, COMPARISON, SIZING_FILES, SUMMARY, make_template, protect_files
from bladefea.study.thickness import Family, make_bounds
from bladefea.tables.write import csv_content

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """A sized blade, with its comparison against the blade as drawn. `size` returns one.

    Attributes:
        data: The content of sizing.json, as a dictionary. `summary` has the same as typed attributes.
        before: The full check of the blade as drawn.
        after: The full check of the new tables.

    Example:
        >>> import bladefea
        >>> given = bladefea.read_case(bladefea.example_path()).given()
        >>> hit = {"name": "hit", "side": "back", "r_R": [0.6, 1.0], "force_kN": 600, "allowable_MPa": 300}
        >>> case = bladefea.make_case(given | {"ice": None, "load_case": [hit], "mesh": {"refine": 0.3}})
        >>> sized = bladefea.size(case)
        >>> sized.summary.bounds.max_t_c
        0.5
        >>> [path.name for path in sized.write("sized")]
        ['case.toml', 'sections.csv', 'offsets.csv', 'sizing.csv', 'sizing.json']
    """

    data: dict[str, Any]
    before: Result
    after: Result
    _case: Case
    _files: dict[str, bytes]

    @cached_property
    def summary(self) -> SizingSummary:
        """The keys of sizing.json as attributes, such as `conclusion`, `warnings` and `thickness.after_mm`."""
        return SizingSummary.model_validate(self.data)

    @property
    def found(self) -> bool:
        """Whether the new blade passes its own checks. The hub and the shaft count only in `after.verdict`."""
        return self.summary.found

    def write(self, folder: Path | str, *, force: bool = False) -> list[Path]:
        """Writes the new case with its tables, and the comparison. Only an earlier sizing's files are replaced.

        Args:
            folder: Where the files go. It is made if it does not exist. A result in it is marked as out of date.
            force: Replaces other files too, but never an input of the case.

        Returns:
            The paths of the files.
        """
        folder = as_path("folder", folder)
        rows = (vars(row).values() for row in self.summary.comparison)
        files = self._files | {COMPARISON: csv_content(list(Comparison.model_fields), rows)}
        protect_files(self._case, folder, force, with_chart=False)
        hashes = {name: sha256(content) for name, content in files.items()}
        summary = (json.dumps(self.data | {"written_sha256": hashes}, indent=1) + "\n").encode()
        chart = SIZING_FILES.own(folder, [CHART])
        mark(folder, RESULT_FILES)
        mark(folder, SIZING_FILES)
        written = write_files(files | {SUMMARY: summary}, folder, deleted=chart, recorded=True)
        unmark(folder, SIZING_FILES)
        return written

    def __repr__(self) -> str:
        return f"Sizing(found={self.found}, mass_kg={self.after.blade.mass_kg:.4g})"

    def _repr_html_(self) -> str:
        rows = [(name, row.unit, row.before, row.after, row.status) for name, row in main_changes(self)]
        table = html_table(self.summary.conclusion, rows, ("", "Unit", "Before", "After", "Status"))
        if self.summary.warnings:
            table += html_table("Warnings", [[warning] for warning in self.summary.warnings])
        return table


def main_changes(sized: Sizing) -> list[tuple[str, Comparison]]:
    """The rows of the comparison with their names in words, without the unchanged checks that do not fail."""
    checks = {check.id: check for check in sized.after.checks}
    named = []
    for row in sized.summary.comparison:
        check = checks.get(row.quantity)
        if check is None:
            named.append((row.quantity, row))
        elif row.before != row.after or (check.required and check.status == "fail"):
            named.append((f"{check.title} ({check.id})", row))
    return named


def size(
    case: Case | Path | str,
    *,
    min_thickness_mm: float | None = None,
    max_thickness_mm: float | None = None,
    max_t_c: float | None = None,
    min_edge_mm: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sizing:
    """Finds the lightest blade within the bounds, and proves it by a full check of its tables.

    Args:
        case: A case, or the path of its file.
        min_thickness_mm: No section is thinner than this at its thickest. The default is 0.003 D.
        max_thickness_mm: No section is thicker than this, without the fillet. The default is 0.12 D.
        max_t_c: The largest thickness of a section over its chord. The default is 0.5.
        min_edge_mm: No sharp edge is thinner than this. The default is the case's `edge_thickness_mm`.
        progress: Called with a line of text before each solve.

    Returns:
        The sizing. If no blade within the bounds passes, its `found` is False and it holds the nearest.

    Example:
        >>> import bladefea
        >>> given = bladefea.read_case(bladefea.example_path()).given()
        >>> hit = {"name": "hit", "side": "back", "r_R": [0.6, 1.0], "force_kN": 600, "allowable_MPa": 300}
        >>> case = bladefea.make_case(given | {"ice": None, "load_case": [hit], "mesh": {"refine": 0.3}})
        >>> sized = bladefea.size(case, min_thickness_mm=20)
        >>> sized.found, sized.after.blade.mass_kg < sized.before.blade.mass_kg
        (True, True)
    """
    case = as_case(case)
    announce = progress or (lambda _: None)
    basis = design_basis(case)
    bounds, assumptions = make_bounds(basis, min_thickness_mm, max_thickness_mm, max_t_c, min_edge_mm)
    family = Family(basis.blade, bounds)
    # This comes before any solve, since it refuses bounds that contradict each other.
    most_mm = family.most_mm
    announce("solve 1: the full check of the blade as drawn")
    before = check_job(make_job(basis))
    if not sized_checks(before):
        raise basis.error("there is no check to size the blade for. Add [ice], [open_water] or a [[load_case]].")
    search = Search(make_template(basis), family, before, announce)
    uniform = search.scaled_uniformly()
    best = search.run()
    after = best.result
    found = all(check.status == "pass" for check in blade_checks(after))
    summary = SizingSummary(
        format=FORMAT,
        title=case.title,
        found=found,
        verdict=after.verdict,
        conclusion=conclusion(family, before, best, found),
        warnings=tuple(side_effects(before, after)),
        bounds=bounds,
        assumptions=tuple(assumptions),
        comparison=tuple(comparison(before, after)),
        uniform_scaling=uniform_scaling(family, before, *uniform) if uniform else None,
        thickness=Thickness(
            hub_r_R=basis.blade.hub_r_R,
            r_R=tuple(family.r_R),
            before_mm=tuple(family.drawn_mm),
            after_mm=tuple(best.design_mm),
            most_mm=tuple(most_mm),
        ),
        utilisation=Utilisations(before=along_radius(search.first.demand), after=along_radius(best.demand)),
        solves=tuple(search.history),
    )
    return Sizing(to_json(summary, "sizing"), before, after, case, best.files)
