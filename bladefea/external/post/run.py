"""Assesses a case from another solver's result files."""

from collections.abc import Callable, Iterable
from pathlib import Path

from bladefea.assess.basis import design_basis
from bladefea.assess.job import Job, make_job
from bladefea.assess.run import GROUPS
from bladefea.assess.verdict import make_result
from bladefea.case.schema import Case
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.exchange.results.block import Block, Units
from bladefea.exchange.results.curve import read_curve
from bladefea.exchange.results.frd import read_frd
from bladefea.exchange.results.steps import read_blocks
from bladefea.external.post.linear import assess_linear
from bladefea.external.post.plastic import assess_curve, assess_plastic_frd
from bladefea.files import file_sha256
from bladefea.results.findings import Findings
from bladefea.results.result import Result
from bladefea.stages import Stages
from bladefea.untitled import not_assessed


def post(
    case: Case,
    results: Path | str | Iterable[Path | str],
    *,
    refine: float | None = None,
    length_unit: str | None = None,
    stress_unit: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Assesses the blade from the stresses in one or more `results` files, and gives F_ex from a plastic run.

    `refine` is that of the deck, where it was not the case's own. The units are those of files that state
    none; by default mm and MPa. Results that are not this blade's under this case's loads are refused.
    """
    paths = list(dict.fromkeys(map(Path, [results] if isinstance(results, str | Path) else results)))
    if not paths:
        raise InputError("No result file was named. Name the solver's results.")
    stages, units = Stages(progress), Units(length_unit, stress_unit)
    with stages.run("read"):
        job = make_job(design_basis(case), refine, stages)
    blocks, plastic = _read(job, paths, units)
    linear = assess_linear(job, blocks) if blocks else Findings([not_assessed("blade.all", "", "no linear results")])
    findings = job.basis.findings + linear + plastic + _left_out(case) + _sources(paths, units)
    return make_result(case, findings, job.mesh if blocks else None, stages.seconds, confirm="on a finer mesh")


def _read(job: Job, paths: list[Path], units: Units) -> tuple[list[Block], Findings]:
    """The blocks of the linear results, and the findings of the plastic run."""
    blocks, plastic = [], []
    for path in paths:
        if path.suffix.lower() == ".frd":
            frd = read_frd(path, units)
            if frd.plastic:
                plastic.append(assess_plastic_frd(job, path, frd))
            else:
                blocks += frd.blocks
        elif curve := read_curve(path):
            plastic.append(assess_curve(job, path, *curve))
        else:
            blocks += read_blocks(path, units)
        if len(plastic) > 1:
            raise InputError(f"{path}: this is a second plastic run. Give one at a time.")
    return blocks, sum(plastic, Findings())


def _left_out(case: Case) -> Findings:
    why = "not made from external results; bladefea check does it"
    checks = [
        not_assessed(
            f"{group.name}.all", "", why if group.described(case) else f"the case has no [{group.tables[0]}] table"
        )
        for group in GROUPS
        if group.name != "blade"
    ]
    return Findings(checks + [not_assessed("blade.modes", "", why)] * bool(case.modes))


def _sources(paths: list[Path], units: Units) -> Findings:
    files = [{"file": path, "sha256": file_sha256(path)} for path in paths]
    reason = "the deck's, for columns that state none"
    defaults = (("length_unit", units.length, "mm"), ("stress_unit", units.stress, "MPa"))
    assumptions = [Assumption(key, unit, reason) for key, given, unit in defaults if given is None]
    return Findings(assumptions=assumptions, results={"external": {"files": files}})
