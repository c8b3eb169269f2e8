"""Finds the coordinates of another solver's steps, and the blade and the load cases that they belong to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from bladefea.assess.job import Job
from bladefea.errors import InputError
from bladefea.exchange.deck_nodes import decks_beside, read_deck_nodes
from bladefea.exchange.results.steps import SolvedStep, with_points
from bladefea.external.export import CaseSteps, case_steps
from bladefea.external.post.earlier import earlier_job, is_earlier
from bladefea.external.post.identify import Fit, identify
from bladefea.external.post.nodes import ForeignNodes, OwnMesh, place_steps, undeformed
from bladefea.fem.model import Solution

_NO_DECK = (
    "The results have no coordinates, and no deck was found beside them, so their nodes were taken to be numbered as "
    "in the deck that this release writes. Those of an earlier release's deck, or of another --refine, are not. "
    "Name the deck that was solved (.inp, .bdf or .cdb) among the result files, or export the coordinates too."
)
_FROM_DECK = (
    "The results have no coordinates, so they were taken from {}. If another deck was solved, name that one among "
    "the result files."
)


@dataclass(frozen=True, eq=False)
class OwnSolve:
    """bladefea's own solve of a job's load cases, made on first use."""

    job: Job

    @cached_property
    def loads(self) -> CaseSteps:
        return case_steps(self.job)

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        return {name: self.job.solves.solutions[name] for name in self.loads.steps}

    @cached_property
    def mesh(self) -> OwnMesh:
        return OwnMesh(self.job.mesh, self.job.refine, [each.displacement_mm for each in self.solutions.values()])

    @cached_property
    def earlier(self) -> "OwnSolve":
        return OwnSolve(earlier_job(self.job))


@dataclass(frozen=True, eq=False)
class Match:
    """`found` has each load case's step, and how it fits the solve `against`. `deck` gave the coordinates."""

    steps: Sequence[SolvedStep]
    nodes: ForeignNodes
    found: dict[str, tuple[SolvedStep, Fit]]
    against: OwnSolve
    deck: Path | None


def match_steps(own: OwnSolve, steps: Sequence[SolvedStep], named_deck: Path | None) -> Match:
    """A deck that was only found beside the results may be another run's, so it counts only if the stresses fit it."""
    unplaced = [step for step in steps if step.points_mm is None]
    if not unplaced:
        return _match(own, steps, None)
    errors = []
    for deck in [named_deck] if named_deck else _sources_of_coordinates(unplaced):
        try:
            return _match(own, with_points(steps, read_deck_nodes(deck)) if deck else steps, deck)
        except InputError as error:
            errors.append(f"{error} {_FROM_DECK.format(deck) if deck else _NO_DECK}")
    raise InputError(errors[0])


def _sources_of_coordinates(steps: Sequence[SolvedStep]) -> Iterator[Path | None]:
    """The decks beside the results, and then None for the numbering of the case's own mesh."""
    files = dict.fromkeys(step.path for step in steps)
    yield from dict.fromkeys(deck for file in files for deck in decks_beside(file))
    yield None


def _match(own: OwnSolve, steps: Sequence[SolvedStep], deck: Path | None) -> Match:
    first = steps[0]
    against = own
    if first.points_mm is not None and is_earlier(
        own.job.basis.blade, undeformed(first.points_mm, first.displacement_mm)
    ):
        against = own.earlier
    nodes = place_steps(against.mesh, steps)
    found = identify(steps, nodes, {name: each.stress_MPa for name, each in against.solutions.items()})
    if against is not own:
        nodes = replace(nodes, own=own.mesh, own_node=None)
    return Match(steps, nodes, found, against, deck)
