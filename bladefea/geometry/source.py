"""What a geometry file says about a blade, whatever its format."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from bladefea.checks import Assumption
from bladefea.geometry.blade import Hand
from bladefea.geometry.sections import Profile, RadialTable

if TYPE_CHECKING:
    from bladefea.geometry.cad.views import Understood


@dataclass(frozen=True, eq=False)
class BladeSource:
    """A blade's tables in mm, at the size `diameter_mm`. What the file does not state is None.

    Radii rise and reach the tip; rake is generator-line rake. `assumptions` and `warnings` say what
    the reader assumed or changed, and pass into the blade. `own_rows` is false where the rows come from a
    series or were measured on a surface, so that the user can neither mistype nor add one.
    """

    radial: RadialTable
    profiles: tuple[Profile, ...]
    diameter_mm: float
    hub_diameter_mm: float | None = None
    blades: int | None = None
    hand: Hand | None = None
    assumptions: tuple[Assumption, ...] = ()
    warnings: tuple[str, ...] = ()
    root_fillet_mm: float = 0.0
    own_rows: bool = True
    cad: "Understood | None" = None

    def scaled_to(self, diameter_mm: float) -> "BladeSource":
        """The same shape at another size."""
        scale = diameter_mm / self.diameter_mm
        radial = self.radial
        return replace(
            self,
            radial=replace(
                radial,
                chord_mm=radial.chord_mm * scale,
                pitch_mm=radial.pitch_mm * scale,
                rake_mm=radial.rake_mm * scale,
            ),
            profiles=tuple(
                replace(profile, back_mm=profile.back_mm * scale, face_mm=profile.face_mm * scale)
                for profile in self.profiles
            ),
            diameter_mm=diameter_mm,
            root_fillet_mm=self.root_fillet_mm * scale,
            hub_diameter_mm=None if self.hub_diameter_mm is None else self.hub_diameter_mm * scale,
        )
