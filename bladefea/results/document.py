"""What results.json and monitor.json share: the verdict, checks, defaults, warnings and provenance."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache, cached_property
from importlib import metadata
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bladefea.approval import Departure
from bladefea.case.propeller import PropellerTable
from bladefea.case.read import used_files
from bladefea.case.schema import Case
from bladefea.checks import Assumption, Check, Status
from bladefea.errors import InputError, suggestion
from bladefea.files import file_sha256
from bladefea.notebook import html_table
from bladefea.results.findings import Findings
from bladefea.results.model import Model, Part, to_json

FORMAT = 1
# A notebook shows every failure, and so many of the checks with the highest utilisation.
_CHECKS_SHOWN = 10
_LIBRARIES = ("bladefea", "numpy", "scipy", "scikit-fem", "gmsh", "cvxopt")


class Provenance(Model):
    """What a result was made from. `inputs` are the keys that the case gave, laid out as in its file."""

    inputs: dict[str, Any]
    sha256: dict[str, str | None]
    versions: dict[str, str]
    created: str
    solver: str | None = None
    stress_sha256: str | None = None

    @property
    def propeller(self) -> PropellerTable:
        return PropellerTable.model_validate(self.inputs["propeller"])


@dataclass(frozen=True, eq=False, repr=False)
class Document:
    """`data` is the file's content. Each typed part is read from it on first use, for a fresh or a saved result."""

    data: dict[str, Any]

    @property
    def title(self) -> str:
        """The case's title."""
        return self._part("title", str)

    @property
    def verdict(self) -> Status:
        """One of "pass" and "fail", or "not assessed" if no check was required or a required one was not made."""
        verdict: Status = self.data["verdict"]
        return verdict

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """Every check, those that were not assessed among them."""
        return tuple(map(_upgraded, self._part("checks", tuple[Check, ...])))

    @property
    def governing(self) -> Check | None:
        """The required check with the highest utilisation."""
        return next((check for check in self.checks if check.id == self.data["governing"]), None)

    def get_check(self, id: str) -> Check:
        """The check with this id, such as "blade.static". An unknown id raises `InputError`."""
        by_id = {check.id: check for check in self.checks}
        if id not in by_id:
            raise InputError(f"This result has no check '{id}'. {suggestion(str(id), by_id)}")
        return by_id[id]

    @cached_property
    def assumptions(self) -> tuple[Assumption, ...]:
        """Each default or reading that was used, with its `key`, `value` and `reason`."""
        return self._part("assumptions", tuple[Assumption, ...])

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the engineer should look at, whatever the verdict is."""
        return self._part("warnings", tuple[str, ...])

    @cached_property
    def needs_approval(self) -> tuple[Departure, ...]:
        """The inputs that depart from the rule toward the unsafe side: `key`, `value`, `rule_value` and `clause`."""
        return self._optional("needs_approval", tuple[Departure, ...]) or ()

    @property
    def out_of_date(self) -> bool:
        """Whether this was read from a folder in which a later run did not finish."""
        return bool(self.data.get("out_of_date"))

    @cached_property
    def provenance(self) -> Provenance:
        """The inputs, their hashes and the versions of the libraries."""
        return self._part("provenance", Provenance)

    @property
    def timings_s(self) -> dict[str, float]:
        """The seconds spent in each stage."""
        return self._part("timings_s", dict[str, float])

    def _repr_html_(self) -> str:
        made = [check for check in self.checks if check.utilisation is not None]
        made.sort(key=lambda check: (check.required, check.utilisation), reverse=True)
        failed = [check for check in made if check.status == "fail"]
        shown = [check for check in made if check in failed or check in made[:_CHECKS_SHOWN]]
        shown += [check for check in self.checks if check.utilisation is None]
        rows = [
            (check.title, check.id, check.value, check.limit, check.unit, check.utilisation, _status(check))
            for check in shown
        ]
        caption = f"{self.title or 'Result'}: {self.verdict}"
        if len(shown) < len(self.checks):
            caption += f" ({len(self.checks) - len(shown)} more checks pass; see .checks)"
        table = html_table(caption, rows, ("Check", "Id", "Value", "Limit", "Unit", "Utilisation", "Status"))
        if self.needs_approval:
            table += html_table("Needs the society's approval", [[str(entry)] for entry in self.needs_approval])
        return table + (html_table("Warnings", [[warning] for warning in self.warnings]) if self.warnings else "")

    def _part(self, key: str, kind: type[Part]) -> Part:
        try:
            part: Part = _reader(kind).validate_python(self.data[key])  # type: ignore[arg-type]
        except (KeyError, ValidationError):
            raise InputError(f"The result's '{key}' is missing or damaged. Run the check again.") from None
        return part

    def _optional(self, key: str, kind: type[Part]) -> Part | None:
        return None if self.data.get(key) is None else self._part(key, kind)


def _status(check: Check) -> str:
    return check.status if check.required or check.utilisation is None else f"{check.status} (advice)"


@cache
def _reader(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _upgraded(check: Check) -> Check:
    """The first release stored no title and no sense, so its checks get them from their id and their numbers."""
    if check.title:
        return check
    words = check.id.removesuffix(".all").replace(".", " ").replace("_", " ").replace("-", " ")
    check = replace(check, title=words[:1].upper() + words[1:])
    if check.value is None or check.limit is None or check.value == check.limit:
        return check
    passes_below = (check.value < check.limit) == (check.status == "pass")
    return replace(check, sense="at most" if passes_below else "at least")


def verdict_entries(verdict: Status, governing: str | None, checks: Sequence[Check]) -> dict[str, object]:
    """The first keys of a file that has a verdict."""
    listed = [vars(check) | {"status": check.status} for check in checks]
    return {"verdict": verdict, "governing": governing, "checks": listed}


def document(
    case: Case,
    entries: Mapping[str, object],
    findings: Findings,
    timings_s: dict[str, float],
    solver: str | None = None,
) -> dict[str, Any]:
    """The content of results.json or monitor.json: the `entries`, and then all of the findings but their checks."""
    parts = {key: part for key, part in vars(findings.parts).items() if part is not None}
    content: dict[str, Any] = to_json(
        {
            "format": FORMAT,
            "title": case.title,
            **entries,
            "needs_approval": findings.needs_approval,
            **parts,
            "assumptions": findings.assumptions,
            "warnings": findings.warnings,
            "provenance": _provenance(case, solver),
            "timings_s": timings_s,
        }
    )
    return content


def _provenance(case: Case, solver: str | None) -> Provenance:
    given = case.given()
    hashes = {} if case.path is None else {case.path.name: case.sha256}
    for path in used_files(case):
        if path.is_file():
            name = f"{path.parent.name}/{path.name}" if path.name in hashes else path.name
            hashes[name] = file_sha256(path)
    return Provenance(
        inputs=given,
        sha256=hashes,
        versions={name: _version(name) for name in _LIBRARIES} | {"python": platform.python_version()},
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        solver=solver,
    )


def _version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"
