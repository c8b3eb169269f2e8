"""The outcome of a run: what results.json and stress.vtu hold."""

import platform
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.base import named_files
from bladefea.case.schema import Case
from bladefea.checks import Check, Location, Status
from bladefea.errors import AnalysisError
from bladefea.files import file_sha256
from bladefea.results.findings import Findings

if TYPE_CHECKING:
    import pyvista

    from bladefea.mesh.tets import TetMesh

FORMAT = 1
_LIBRARIES = ("bladefea", "numpy", "scipy", "scikit-fem", "gmsh", "cvxopt")
# The standard mesh gives peak stresses to about this; see docs/validation.md.
_MESH_ERROR = 0.03


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """`data` is results.json. `fields` are named arrays over the nodes of `mesh`, where a mesh was needed."""

    data: dict[str, Any]
    mesh: "TetMesh | None" = None
    fields: dict[str, Floats] = field(default_factory=dict)

    @property
    def verdict(self) -> Status:
        """ "not assessed" if no required check was made."""
        verdict: Status = self.data["verdict"]
        return verdict

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        names = {entry.name for entry in fields(Check)}
        return tuple(
            Check(**{key: entry[key] for key in names - {"at"}}, at=entry["at"] and Location(**entry["at"]))
            for entry in self.data["checks"]
        )

    @property
    def governing(self) -> Check | None:
        """The required check with the highest utilisation."""
        return next((check for check in self.checks if check.id == self.data["governing"]), None)

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The quadratic mesh with every field as point data, in mm and MPa."""
        import pyvista

        if self.mesh is None:
            raise AnalysisError("This result has no mesh, since the blade was not analysed.")
        grid = pyvista.UnstructuredGrid(
            {pyvista.CellType.QUADRATIC_TETRA: self.mesh.tets}, self.mesh.points_mm, deep=True
        )
        for name, values in self.fields.items():
            grid.point_data[name] = values.copy()
        return grid

    def __repr__(self) -> str:
        return f"Result(verdict={self.verdict!r}, governing={self.data['governing']!r})"


def make_result(case: Case, findings: Findings, mesh: "TetMesh | None", timings_s: dict[str, float]) -> Result:
    required = [check for check in findings.checks if check.required]
    made = [check for check in required if check.utilisation is not None]
    governing = max(made, key=lambda check: check.utilisation or 0, default=None)
    if any(check.status == "fail" for check in made):
        verdict = "fail"
    else:
        verdict = "pass" if made and len(made) == len(required) else "not assessed"
    close = [check.id for check in made if check.at and abs((check.utilisation or 0) - 1) < _MESH_ERROR]
    if close and "convergence" not in findings.results:
        findings += Findings(
            warnings=[
                f"Within {_MESH_ERROR:.0%} of the limit, where the mesh can decide: {', '.join(close)}. "
                "Confirm with --converge."
            ]
        )
    head = {
        "verdict": verdict,
        "governing": governing and governing.id,
        "checks": [asdict(check) | {"status": check.status} for check in findings.checks],
    }
    return Result(document(case, findings, head, timings_s), mesh, findings.fields)


def document(case: Case, findings: Findings, head: dict[str, Any], timings_s: dict[str, float]) -> dict[str, Any]:
    """results.json, or as much of it as `findings` hold."""
    data = {
        "format": FORMAT,
        "title": case.title,
        **head,
        **findings.results,
        "assumptions": [asdict(assumption) for assumption in findings.assumptions],
        "warnings": findings.warnings,
        "provenance": _provenance(case) | findings.results.get("provenance", {}),
        "timings_s": timings_s,
    }
    plain: dict[str, Any] = _plain(data, "results")
    return plain


def _provenance(case: Case) -> dict[str, Any]:
    given = case.given()
    hashes = {} if case.path is None else {case.path.name: case.sha256}
    for path in named_files(given):
        if path.is_file():
            name = f"{path.parent.name}/{path.name}" if path.name in hashes else path.name
            hashes[name] = file_sha256(path)
    versions = {name: _version(name) for name in _LIBRARIES}
    return {
        "inputs": given,
        "sha256": hashes,
        "versions": versions | {"python": platform.python_version()},
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
    }


def _version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"


def _plain(value: Any, key: str) -> Any:
    """As JSON holds it. Only a file's name is kept, since results are sent to others."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _plain(item, f"{key}.{name}") for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, key) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        raise AnalysisError(f"{key} came out as {value}, so there is no verdict. Check the inputs behind it.")
    return value.name if isinstance(value, Path) else value
