"""Assesses a case from another solver's result files."""

from collections.abc import Callable, Iterable
from pathlib import Path

from bladefea.arguments import as_path
from bladefea.assess.basis import design_basis
from bladefea.assess.demands import with_demands
from bladefea.assess.job import Job, make_job
from bladefea.assess.run import GROUPS
from bladefea.assess.verdict import make_result
from bladefea.case.read import as_case
from bladefea.case.schema import Case
from bladefea.checks import Assumption, not_assessed
from bladefea.errors import InputError
from bladefea.exchange.deck_nodes import is_deck
from bladefea.exchange.results.block import Block, Units
from bladefea.exchange.results.curve import read_curve
from bladefea.exchange.results.frd import read_frd
from bladefea.exchange.results.steps import read_blocks
from bladefea.external.post.linear import assess_linear
from bladefea.external.post.plastic import assess_curve, assess_plastic_frd
from bladefea.file_kinds import Kind, kind_of
from bladefea.files import file_sha256
from bladefea.results.external import External, HashedFile
from bladefea.results.findings import Findings, Parts
from bladefea.results.result import Result
from bladefea.stages import Stages


def post(
    case: Case | Path | str,
    results: Path | str | Iterable[Path | str],
    *,
    refine: float | None = None,
    length_unit: str | None = None,
    stress_unit: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Assesses the blade from another solver's stresses, and gives F_ex from its plastic run.

    Results that are not this blade's under this case's loads are refused.

    Args:
        case: A case, or the path of a case file.
        results: One or more result files: .frd, .vtu, .f06, listings or tables of nodes. If they have no
            coordinates, add the deck that was solved, or leave it in their folder.
        refine: The one that the deck was written with, if that was not the case's own.
        length_unit: The unit of lengths in files that state none: "mm" (the default), "cm", "m", "in" or "ft".
        stress_unit: The same for stresses: "MPa" (the default), "Pa", "kPa", "GPa", "psi" or "ksi".
        progress: Is called with the name of each stage as it starts.

    Example:
        bladefea's own stress.vtu stands in here for another solver's file.

        >>> import bladefea
        >>> case = bladefea.example_path()
        >>> files = bladefea.save_result(bladefea.check(case, only="blade", refine=0.35), "solved")
        >>> bladefea.post(case, "solved/stress.vtu", refine=0.35).external.same_mesh
        True
    """
    case = as_case(case)
    named = results if isinstance(results, Iterable) and not isinstance(results, str) else [results]
    paths = list(dict.fromkeys(as_path("results", path) for path in named))
    paths, deck = _results_and_deck(paths)
    stages = Stages(progress)
    units = Units(length_unit, stress_unit)
    with stages.run("read"):
        job = make_job(design_basis(case), refine, stages)
    blocks, plastic = _read(job, paths, units)
    no_stresses = Findings(checks=[not_assessed("blade.all", GROUPS[0].title, "", "no linear results")])
    linear = assess_linear(job, blocks, deck) if blocks else no_stresses
    findings = with_demands(job.basis, job.basis.findings + linear + plastic + _left_out(case) + _sources(paths, units))
    return make_result(case, findings, job.mesh if blocks else None, stages.seconds)


def _results_and_deck(paths: list[Path]) -> tuple[list[Path], Path | None]:
    decks = [path for path in paths if is_deck(path)]
    results = [path for path in paths if path not in decks]
    if decks and not results:
        raise InputError(f"{decks[0]}: this is a deck. Run it, and name the file with its results.")
    if not results:
        raise InputError("No result file was named. Name the solver's results.")
    if len(decks) > 1:
        raise InputError(f"{decks[1]}: this is a second deck. Name only the one that was solved.")
    return results, decks[0] if decks else None


def _read(job: Job, paths: list[Path], units: Units) -> tuple[list[Block], Findings]:
    """The blocks of the linear results, and the findings of the reading and of the plastic run."""
    blocks = []
    plastic = []
    for path in paths:
        if kind_of(path) is Kind.FRD:
            frd = read_frd(path, units)
            if frd.plastic:
                plastic.append(assess_plastic_frd(job, path, frd))
            else:
                blocks += frd.blocks
        elif curve := read_curve(path):
            plastic.append(
                assess_curve(job, path, curve.deflection_mm, curve.force_kN) + Findings(warnings=curve.warnings)
            )
        else:
            blocks += read_blocks(path, units)
        if len(plastic) > 1:
            raise InputError(f"{path}: this is a second plastic run. Give one at a time.")
    warnings = dict.fromkeys(warning for block in blocks for warning in block.warnings)
    return blocks, sum(plastic, Findings(warnings=list(warnings)))


def _left_out(case: Case) -> Findings:
    why = "not made from external results; bladefea check does it"
    checks = [group.left_out(case, why) for group in GROUPS[1:]]
    if case.modes:
        checks.append(not_assessed("blade.modes", "Natural modes of the blade", "", why))
    return Findings(checks=checks)


def _sources(paths: list[Path], units: Units) -> Findings:
    files = tuple(HashedFile(file=path.name, sha256=file_sha256(path)) for path in paths)
    reason = "the deck's, for columns that state none"
    defaults = (("length_unit", units.length, "mm"), ("stress_unit", units.stress, "MPa"))
    assumptions = [Assumption(key, unit, reason) for key, given, unit in defaults if given is None]
    return Findings(assumptions=assumptions, parts=Parts(external=External(files=files)))
