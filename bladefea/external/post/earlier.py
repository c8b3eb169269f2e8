"""Recognises the results of a deck that release 0.1.0 wrote, whose blade differs a little from the case's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import design_basis
from bladefea.assess.job import Job
from bladefea.exchange.locate import locate
from bladefea.geometry.blade import Blade
from bladefea.geometry.monotone import MonotoneBlade

# The earlier blade is taken only if it has this many times as many of the nodes on its surface. Where the two
# blades are the same but for rounding, the case's own is kept.
_CLEARLY_MORE = 1.003
# The outlines are compared at these radii. Further out, a chord is too small for its share to mean much.
_OUTER_R_R = 0.99
_RADII = 200
# Chords that differ by less than this share are not worth a mention.
_SAME_CHORD = 0.001


def is_earlier(blade: Blade, coordinates: Sequence[Floats]) -> bool:
    """Whether the nodes are the earlier blade's. `coordinates` are the ways in which their places can be read."""

    def on_surface(each: Blade) -> int:
        return max(int(locate(each, points).on_surface.sum()) for points in coordinates)

    return on_surface(MonotoneBlade.of(blade)) > _CLEARLY_MORE * on_surface(blade)


def earlier_job(job: Job) -> Job:
    """The same case on the earlier blade. Its results are held against this, so no guard needs a wider limit."""
    return replace(job, basis=design_basis(job.basis.case, MonotoneBlade.of(job.basis.blade)))


def earlier_warning(blade: Blade, file: str) -> str:
    r_R = np.linspace(blade.hub_r_R, _OUTER_R_R, _RADII)
    change = MonotoneBlade.of(blade).chord_mm(r_R) / blade.chord_mm(r_R) - 1
    worst = int(np.argmax(np.abs(change)))
    text = f"{file} is of the blade as bladefea 0.1.0 made it, with monotone cubics between the table's radii."
    if abs(change[worst]) > _SAME_CHORD:
        text += f" Its chord is {abs(change[worst]):.1%} {'shorter' if change[worst] < 0 else 'longer'}"
        text += f" at r/R {r_R[worst]:.2f}. A tip that is cut short reads its stress low."
    if blade.root_fillet_mm:
        text += " Its fillet has no shoulder inside the hub, so a small fillet reads its stress low."
    return f"{text} The results were assessed as they are. Write the deck again to solve the case's own blade."
